/* CSV as people save it. */
#include <stdlib.h>

#include "fixtures.h"
#include "network_file.h"
#include "trace_file.h"

static const char clean[] = "a,b,km\nK\u00f6ln,Bonn,24.5\nBonn,Ulm,1050\n";

static void check_like_clean(const char *bytes, size_t size)
{
    struct error error;
    struct network *expected = fixture_network(clean);
    struct network *network = network_load(fixture_bytes("variant", bytes, size), &error);
    CHECK_THAT(network && network_same(expected, network, &error), "%s: %s", bytes, error.message);
    network_destroy(network);
    network_destroy(expected);
}

TEST(variants_give_the_same_network)
{
    static const char *const variants[] = {
        "\ufeffa,b,km\r\nK\u00f6ln,Bonn,24.5\r\nBonn,Ulm,1050",
        "a,b,km\rK\u00f6ln,Bonn,24.5\rBonn,Ulm,1050\r",
        "a,b,km\nK\xf6ln,Bonn,24.5\nBonn,Ulm,1050\n",
        "sep=;\nFrom;To;Length (km)\nK\u00f6ln;Bonn;24,5\nBonn;Ulm;1.050\n",
        "Source\tTarget\tDISTANCE\nK\u00f6ln\tBonn\t24.5\nBonn\tUlm\t1,050\n",
        "a;b;km\nK\u00f6ln;Bonn;24,5 km\nBonn;Ulm;1\u00a0050,0\n",
        "\"a\", \"b\" ,\"km\"\n K\u00f6ln ,\" Bonn\",\"24.5\"\n\"Bonn\",Ulm,\"1,050.00\"\n",
        "Our links, March\n\n,,\na,b,km\n\nK\u00f6ln,Bonn,24.5km\n,,\n# planned\nBonn,Ulm,1.05e3\n",
        "id,length_m,note,b,a\n1,24500,\"two\nlines\",Bonn,K\u00f6ln\n1,1050 km,,Ulm,Bonn,,\n",
        "a,b,km\nK\u00f6ln,Bonn,24.5\nBonn,K\u00f6ln,24.5\nBonn,Ulm,1050\nUlm,Bonn,1050\n",
        "a,b,km\nK\u00f6ln,Bonn,24.5\nBonn,Ulm,1050\nUlm,Bonn,1050\n",
        "K\u00f6ln,Bonn,24.5\nBonn,Ulm,1050\n",
        "Our links\nK\u00f6ln;Bonn;24,5\nBonn;Ulm;1.050\n",
        "# a b km\n K\u00f6ln  Bonn \t24.5\nBonn Ulm 1050 \n",
        "from to length\nK\u00f6ln Bonn 24.5\nBonn Ulm 1050\n",
    };
    for (size_t i = 0; i < COUNT_OF(variants); i++)
        check_like_clean(variants[i], strlen(variants[i]));
}

TEST(utf16_gives_the_same_network)
{
    static const uint16_t text[] = u"\ufeffa,b,km\r\nK\u00f6ln,Bonn,24.5\r\nBonn,Ulm,1050\r\n";
    for (size_t big = 0; big < 2; big++) {
        char bytes[sizeof text];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (char)(text[i / 2] >> 8 * ((i + big) % 2));
        check_like_clean(bytes, sizeof bytes - 2);
        check_like_clean(bytes + 2, sizeof bytes - 4);
    }
}

TEST(a_character_may_straddle_two_reads)
{
    for (int padding = 65520; padding < 65530; padding++) {
        char *text = xasprintf("a,b,km\n%*sK\u00f6ln,Bonn,24.5\nBonn,Ulm,1050\n", padding, "");
        check_like_clean(text, strlen(text));
        free(text);
    }
}

TEST(broken_networks_name_line_and_cause)
{
    static const char *const cases[][2] = {
        {"", "broken is empty"},
        {"a,b,km\n", "broken has no links"},
        {"a,b\nA,B\n", "broken:1: the header has no column for km"},
        {"x,y,z\nA,B,100\n", "it should be like a,b,km"},
        {"\"A\nB\",C,1\nC,D,2\n", "in no known format"},
        {"a,b,length,distance\nA,B,1,2\n", "could both be km"},
        {"a,b,length (furlongs)\nA,B,1\n", "unknown unit"},
        {"a,b,km\nA,B,1\nB,C,12,5\n", "broken:3: the row has 4 cells"},
        {"a,b,km\nA,B,\"12,5 km\"\n",
         "broken:2: length \"12,5 km\" is ambiguous in a comma-separated file; write 12.5"},
        {"a;b;km\nA;B;600\nB;C;1.050\n", "broken:3: length \"1.050\" is ambiguous"},
        {"a,b,km\nA,B,far\n", "broken:2: length \"far\" is not a number"},
        {"a,b,km\nA,B,1.2.3\n", "is not a number"},
        {"a,b,km\nA,B,12 apples\n", "with a known unit"},
        {"a,b,km\nA,B,nan\n", "not a finite number"},
        {"a,b,km\nA,B,0\n", "length must be from 0.001"},
        {"a,b,km\nA,B,-4\n", "length must be from 0.001"},
        {"a,b,km\nA,,4\n", "broken:2: the row has no value for b"},
        {"a,b,km\nA,B,1\n\nA,A,4\n", "broken:4: a link joins \"A\" to itself"},
        {"a,b,km,slots\nA,B,4,2.5\n", "slots must be a whole number from 1 to 8192"},
        {"a,b,km\nA,B,1\n\"A,C,4\nB,C,1\n", "broken:3: a quote is never closed"},
        {"a,b,km\nA,B\x1b,4\n", "\"B\\x1b\" has a control character"},
        {"a,b,km\nK\u00f6ln,B,4\nK\xf6ln,C,4\n", "broken:3: this is not UTF-8"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        CHECK_FAILS(network_load(fixture_file("broken", cases[i][0]), &error), cases[i][1]);
    }
}

TEST(links_may_be_parallel_and_unequal)
{
    struct network *network =
        fixture_network("a,b,km,slots,cores,srlg\nA,B,1,,,duct;bridge\nA,B,1,40,7,\nB,A,2,,,\n");
    CHECK_EQUAL(network->link_count, 3);
    CHECK_TEXT(network->links[1].name, "A--B.2");
    CHECK(network->links[1].fibres[1].slots == 40 && network->links[1].fibres[1].cores == 7);
    CHECK_EQUAL(network->links[0].risk_group_count, 2);
    network_destroy(network);
}

/* Reads a trace of two requests on the nodes A and B. */
static bool read_two(const char *text, struct arrival *arrivals, struct error *error)
{
    struct network *network = fixture_network("a,b,km\nA,B,1\n");
    struct trace *trace = trace_open(fixture_file("trace", text), network, error);
    bool more = false, ok = trace && trace_next(trace, &arrivals[0], &more, error) &&
                            trace_next(trace, &arrivals[1], &more, error) && more;
    trace_close(trace);
    network_destroy(network);
    return ok;
}

TEST(variants_give_the_same_trace)
{
    static const char *const variants[] = {
        "time,source,destination,gbps,holding\n0,A,B,1,inf\n1.5,B,A,400,90\n",
        "Time (ms);From;To;Rate;Duration [min]\n0;A;B;1G;forever\n1500;B;A;0,4 Tb/s;1,5\n",
        ("timestamp,src,dst,rate_mbps,holding_s\n2026-03-01T00:59:59+01:00,A,B,1000,inf\n"
         "2026-03-01 00:00:00.500Z,B,A,400000,90\n"),
    };
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        struct error error;
        struct arrival got[2];
        CHECK_WORKS(read_two(variants[i], got, &error));
        CHECK(isinf(got[0].holding) && got[1].demand.source == 1 && !got[1].demand.bidirectional);
        CHECK_EQUAL(got[1].time - got[0].time, 1.5);
        CHECK_EQUAL(got[1].demand.gbps, 400);
        CHECK_EQUAL(got[1].holding, 90);
    }
}

TEST(broken_traces_name_line_and_cause)
{
    static const char *const cases[][2] = {
        {"0.5,A,B,100,1,", "trace:3: time 0.5 is earlier"},
        {"01/02/2026,A,B,100,1,", "trace:3: time \"01/02/2026\" is not understood"},
        {"2,A,X,100,1,", "trace:3: no node \"X\""},
        {"2,A,A,100,1,", "trace:3: source and destination are both"},
        {"2,A,B,0,1,", "trace:3: the rate must be above 0"},
        {"2,A,B,100,-1,", "trace:3: holding -1 is negative"},
        {"2,A,B,100,1,maybe", "trace:3: bidirectional must be yes or no"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        struct arrival got[2];
        char text[256];
        snprintf(text, sizeof text,
                 "time,source,destination,gbps,holding,bidirectional\n1,A,B,1,1\n%s\n",
                 cases[i][0]);
        CHECK_FAILS(read_two(text, got, &error), cases[i][1]);
    }
}
