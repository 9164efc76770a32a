/* Tasks and reports as bytes. Only the same version reads them, so the form may change freely. */
#include "run.h"

void run_task_write(const struct run_task *task, struct bytes *out)
{
    bytes_put_text(out, task->algorithm);
    bytes_put_real(out, task->load);
    bytes_put_number(out, task->warmup);
    bytes_put_number(out, task->requests);
    bytes_put_number(out, task->number);
    bytes_put_number(out, task->sample_count);
    bytes_put_number(out, task->has_outages);
}

struct run_task run_task_read(struct reader *in)
{
    struct run_task task = {.algorithm = reader_name(in)};
    task.load = reader_real(in);
    task.warmup = reader_number(in, UINT64_MAX);
    task.requests = reader_number(in, UINT64_MAX);
    task.number = reader_index(in);
    task.sample_count = (uint32_t)reader_number(in, RUN_MAX_SAMPLES);
    task.has_outages = reader_flag(in);
    in->broken |= !(task.load > 0);
    return task;
}

static void write_tally(const struct tally *tally, struct bytes *out)
{
    for (size_t i = 0; i < SUM_COUNT; i++)
        bytes_put_real(out, tally->sums[i]);
    bytes_put_number(out, tally->rate_count);
    for (uint32_t i = 0; i < tally->rate_count; i++) {
        const struct rate_tally *rate = &tally->rates[i];
        bytes_put_number(out, rate->index);
        bytes_put_real(out, rate->least_gbps);
        bytes_put_real(out, rate->most_gbps);
        bytes_put_real(out, rate->requests);
        bytes_put_real(out, rate->blocked);
    }
    bytes_put_number(out, tally->priorities.count);
    for (size_t i = 0; i < tally->priorities.count; i++) {
        const struct priority_tally *priority = &tally->priorities.items[i];
        bytes_put_signed(out, priority->priority);
        bytes_put_real(out, priority->hit);
        bytes_put_real(out, priority->restored);
    }
}

static void read_tally(struct tally *tally, struct reader *in)
{
    for (size_t i = 0; i < SUM_COUNT; i++)
        tally->sums[i] = reader_real(in);
    tally->rate_count = (uint32_t)reader_number(in, RATE_CLASSES);
    tally->rates = xcalloc(tally->rate_count, sizeof *tally->rates);
    for (uint32_t i = 0; i < tally->rate_count; i++) {
        struct rate_tally *rate = &tally->rates[i];
        rate->index = (uint32_t)reader_number(in, RATE_CLASSES - 1);
        rate->least_gbps = reader_real(in);
        rate->most_gbps = reader_real(in);
        rate->requests = reader_real(in);
        rate->blocked = reader_real(in);
    }
    for (uint32_t left = reader_count(in); left; left--) {
        struct priority_tally *priority =
            tally_of_priority(&tally->priorities, (int32_t)reader_signed(in));
        priority->hit = reader_real(in);
        priority->restored = reader_real(in);
    }
}

void run_report_write(const struct run_report *report, struct bytes *out)
{
    for (size_t i = 0; i < RUN_MAX_SAMPLES; i++)
        write_tally(&report->samples[i], out);
    bytes_put_number(out, report->latency.count);
    bytes_put_real(out, report->latency.seconds);
    for (size_t i = 0; i < COUNT_OF(report->latency.buckets); i++)
        bytes_put_number(out, report->latency.buckets[i]);
    bytes_put_real(out, report->seconds);
}

void run_report_read(struct run_report *report, struct reader *in)
{
    for (size_t i = 0; i < RUN_MAX_SAMPLES; i++)
        read_tally(&report->samples[i], in);
    report->latency.count = reader_number(in, UINT64_MAX);
    report->latency.seconds = reader_real(in);
    for (size_t i = 0; i < COUNT_OF(report->latency.buckets); i++)
        report->latency.buckets[i] = reader_number(in, UINT64_MAX);
    report->seconds = reader_real(in);
}
