#include <stdio.h>

#include "departures.h"
#include "fixtures.h"
#include "number.h"

TEST(map_agrees_with_an_array)
{
    enum {
        KEYS = 500
    };
    char keys[KEYS][24];
    bool present[KEYS] = {0};
    struct map map = {0};
    struct random random = {1};
    for (int i = 0; i < KEYS; i++)
        snprintf(keys[i], sizeof keys[i], "%.*s%d", i % 12, "a-long-prefix", i);
    for (int step = 0; step < 50000; step++) {
        uint32_t i = random_below(&random, KEYS);
        const union map_value *found = map_find(&map, keys[i], strlen(keys[i]));
        CHECK(present[i] ? found && found->index == i : !found);
        if (present[i])
            map_remove(&map, keys[i], strlen(keys[i]));
        else
            map_add(&map, keys[i], strlen(keys[i]))->index = i;
        present[i] = !present[i];
    }
    map_clear(&map);
}

TEST(messages_escape_what_is_not_printable)
{
    struct error error;
    error_set(&error, ERROR_INVALID, "%s", "K\xc3\xb6ln\n\x1b[2J\xff\xc2\x9b");
    CHECK_TEXT(error.message, "K\xc3\xb6ln\\x0a\\x1b[2J\\xff\\xc2\\x9b");
}

TEST(cut_text_stays_utf8)
{
    for (size_t size = 1; size < 20; size++) {
        char out[20] = "";
        text_append(out, size, "%s", "\u20ac\u20ac\u20ac\u20ac\u20ac\u20ac\u20ac");
        CHECK(strlen(out) < size && strlen(out) % 3 == 0);
    }
}

TEST(utf8_is_strict)
{
    static const char *const broken[] = {"\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82",
                                         "\x80"};
    for (size_t i = 0; i < COUNT_OF(broken); i++)
        CHECK(!text_is_utf8(broken[i], strlen(broken[i])));
    CHECK(text_is_utf8("\xf0\x9f\x98\x80", 4));
}

TEST(suggestions_are_close_or_absent)
{
    struct suggestion near = {.typed = "munchen"}, far = {.typed = "Paris"};
    static const char *const names[] = {"Mannheim", "Muenchen", "Berlin"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        suggestion_offer(&near, names[i]);
        suggestion_offer(&far, names[i]);
    }
    CHECK_TEXT(suggestion_phrase(&near), "; did you mean \"Muenchen\"?");
    CHECK_TEXT(suggestion_phrase(&far), "");
}

TEST(whole_numbers_are_strict)
{
    static const char *const wrong[] = {
        "", "-1", "1.5", "0x10", "12a", "nan", "18446744073709551616"};
    struct error error;
    uint64_t value;
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        CHECK_FAILS(number_parse_whole(wrong[i], "n", 0, UINT64_MAX, &value, &error), "whole");
    CHECK_WORKS(number_parse_whole("1e6", "n", 0, UINT64_MAX, &value, &error));
    CHECK_EQUAL(value, 1000000);
}

TEST(departures_leave_in_order)
{
    struct departures queue = {0};
    struct random random = {2};
    double now = 0;
    uint64_t balance = 0;
    for (uint64_t step = 0; step < 20000 || queue.count; step++) {
        if (step < 20000 && (!queue.count || random_below(&random, 100) < 52)) {
            departures_add(&queue, (struct departure){now + random_unit(&random), .number = step});
            balance += random_mix(step);
        } else {
            struct departure next = departures_take(&queue);
            CHECK(next.time >= now);
            now = next.time;
            balance -= random_mix(next.number);
        }
    }
    CHECK(balance == 0);
    departures_free(&queue);
}

TEST(a_departure_is_due_at_its_decimal_time)
{
    struct departures queue = {0};
    for (int arrival = 0; arrival < 200; arrival++) {
        for (int holding = 1; holding < 200; holding++) {
            departures_add(&queue, (struct departure){arrival / 10.0 + holding / 10.0, {0}});
            CHECK(departures_due(&queue, (arrival + holding) / 10.0));
            CHECK(!departures_due(&queue, (arrival + holding) / 10.0 - 1e-9));
            departures_take(&queue);
        }
    }
    departures_free(&queue);
}
