# How C is compiled. Our own code links `strict`; generated code does not.
set(CMAKE_C_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_definitions(_GNU_SOURCE LIGHTPATH_VERSION="${PROJECT_VERSION}")

# Fused multiply-add would make decisions differ between processors.
add_compile_options(-ffp-contract=off -fno-semantic-interposition)

# Packing neighbouring fields into vectors makes wide loads of what has just been stored piece by
# piece, which stalls the processor. It costs the simulator some per cent.
add_compile_options(-fno-tree-slp-vectorize)

add_library(strict INTERFACE)
target_compile_options(strict INTERFACE
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wundef -Wvla -Wstrict-prototypes
    -Wmissing-prototypes -Wdouble-promotion $<$<BOOL:${LIGHTPATH_WERROR}>:-Werror>)

include(CheckIPOSupported)
check_ipo_supported(RESULT can_optimise_at_link)
if(can_optimise_at_link AND NOT LIGHTPATH_SANITIZE AND NOT CMAKE_BUILD_TYPE STREQUAL Debug)
    set(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON)
endif()

if(LIGHTPATH_SANITIZE)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_compile_options(${sanitizers} -fno-omit-frame-pointer)
    add_link_options(${sanitizers})
endif()
if(LIGHTPATH_FUZZ)
    # Clang would take the end of an empty list, NULL + 0, for an overflow.
    add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize=pointer-overflow)
endif()
