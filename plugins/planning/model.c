#include "model.h"

#include <Cbc_C_Interface.h>
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* CBC's readings of the processor time may lag by as much. */
static const double CLOCK_TICK_S = 0.01;

static void *resize(void *array, size_t count, size_t size)
{
    array = reallocarray(array, count + 1, size);
    if (!array)
        abort();
    return array;
}

/* Makes room for one more, by doubling whenever `count` is a power of two. */
static void *grow(void *array, size_t count, size_t size)
{
    return count & (count - 1) ? array : resize(array, 2 * count, size);
}

void model_free(struct model *model)
{
    free(model->variables);
    free(model->terms);
    free(model->rows);
    free(model->values);
    *model = (struct model){0};
}

int model_variable(struct model *model, double upper, bool integer, const char *format, ...)
{
    model->variables = grow(model->variables, model->variable_count, sizeof *model->variables);
    struct variable *variable = &model->variables[model->variable_count];
    *variable = (struct variable){.upper = upper, .integer = integer};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(variable->name, sizeof variable->name, format, arguments);
    va_end(arguments);
    return (int)model->variable_count++;
}

void model_term(struct model *model, int variable, double factor)
{
    model->terms = grow(model->terms, model->term_count, sizeof *model->terms);
    model->terms[model->term_count++] = (struct term){variable, factor};
}

void model_end_row(struct model *model, char sense, double right)
{
    model->rows = grow(model->rows, model->row_count, sizeof *model->rows);
    model->rows[model->row_count++] = (struct row){model->term_count, sense, right};
}

/* The terms by variable. */
struct columns {
    CoinBigIndex *starts;
    int *rows;
    double *factors;
};

static struct columns transpose(const struct model *model)
{
    size_t size = (model->variable_count + 2) * sizeof(CoinBigIndex);
    struct columns columns = {memset(resize(NULL, size, 1), 0, size),
                              resize(NULL, model->term_count, sizeof(int)),
                              resize(NULL, model->term_count, sizeof(double))};
    for (size_t i = 0; i < model->term_count; i++)
        columns.starts[model->terms[i].variable + 2]++;
    for (size_t i = 0; i < model->variable_count; i++)
        columns.starts[i + 2] += columns.starts[i + 1];
    for (size_t row = 0, i = 0; row < model->row_count; row++) {
        for (; i < model->rows[row].end; i++) {
            CoinBigIndex at = columns.starts[model->terms[i].variable + 1]++;
            columns.rows[at] = (int)row;
            columns.factors[at] = model->terms[i].factor;
        }
    }
    return columns;
}

static void free_columns(struct columns columns)
{
    free(columns.starts);
    free(columns.rows);
    free(columns.factors);
}

static Cbc_Model *load(const struct model *model)
{
    Cbc_Model *solver = Cbc_newModel();
    struct columns columns = transpose(model);
    Cbc_loadProblem(solver, (int)model->variable_count, (int)model->row_count, columns.starts,
                    columns.rows, columns.factors, NULL, NULL, NULL, NULL, NULL);
    free_columns(columns);
    Cbc_setObjCoeff(solver, 0, 1);
    for (int i = 0; i < (int)model->variable_count; i++) {
        Cbc_setColLower(solver, i, model->variables[i].lower);
        Cbc_setColUpper(solver, i, model->variables[i].upper);
        if (model->variables[i].integer)
            Cbc_setInteger(solver, i);
    }
    for (int i = 0; i < (int)model->row_count; i++) {
        Cbc_setRowLower(solver, i, model->rows[i].sense == 'L' ? -DBL_MAX : model->rows[i].right);
        Cbc_setRowUpper(solver, i, model->rows[i].sense == 'G' ? DBL_MAX : model->rows[i].right);
    }
    return solver;
}

/* Of the whole process, in the kernel too, so it runs no slower than the clock that CBC reads. */
static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* When its time runs out in preprocessing, CBC says that the model is infeasible. So a proof counts
 * only if time cannot have run out. By the wall clock nobody could tell, since it may be set
 * forward and back; CBC's only other clock is the processor's. */
struct verdict model_solve(struct model *model, double seconds, bool first_only)
{
    Cbc_Model *solver = load(model);
    double start = processor_seconds();
    Cbc_setLogLevel(solver, 0);
    Cbc_setParameter(solver, "slogLevel", "0");
    Cbc_setParameter(solver, "timeMode", "cpu");
    Cbc_setMaximumSeconds(solver, seconds);
    if (first_only)
        Cbc_setMaximumSolutions(solver, 1);
    Cbc_solve(solver);
    bool in_time = processor_seconds() - start < 0.9 * seconds - CLOCK_TICK_S;
    const double *values = Cbc_bestSolution(solver);
    struct verdict verdict = {values != NULL, 0};
    if (values) {
        model->values = memcpy(resize(model->values, model->variable_count, sizeof *values), values,
                               model->variable_count * sizeof *values);
        verdict.bound =
            in_time && !first_only && Cbc_isProvenOptimal(solver) ? round(values[0]) : 0;
    } else if (in_time && Cbc_isProvenInfeasible(solver)) {
        verdict.bound = HUGE_VAL;
    }
    Cbc_deleteModel(solver);
    return verdict;
}

static void write_lp(const struct model *model, FILE *out)
{
    fprintf(out, "Minimize\n objective: %s\nSubject To\n", model->variables[0].name);
    for (size_t row = 0, i = 0; row < model->row_count; row++) {
        fprintf(out, " r%zu:%s%s", row, i == model->rows[row].end ? " 0 " : "",
                i == model->rows[row].end ? model->variables[0].name : "");
        for (size_t written = 1; i < model->rows[row].end; i++, written++)
            fprintf(out, " %+.15g %s%s", model->terms[i].factor,
                    model->variables[model->terms[i].variable].name, written % 4 ? "" : "\n ");
        char sense = model->rows[row].sense;
        const char *relation = "=";
        if (sense != 'E')
            relation = sense == 'L' ? "<=" : ">=";
        fprintf(out, " %s %.15g\n", relation, model->rows[row].right);
    }
    fputs("Bounds\n", out);
    for (const struct variable *each = model->variables;
         each < model->variables + model->variable_count; each++)
        fprintf(out, " %.15g <= %s <= %.15g\n", each->lower, each->name, each->upper);
    fputs("Generals\n", out);
    for (const struct variable *each = model->variables;
         each < model->variables + model->variable_count; each++) {
        if (each->integer)
            fprintf(out, " %s\n", each->name);
    }
    fputs("End\n", out);
}

/* In the free form, which allows long names. */
static void write_mps(const struct model *model, FILE *out)
{
    fputs("NAME plan FREE\nROWS\n N objective\n", out);
    for (size_t row = 0; row < model->row_count; row++)
        fprintf(out, " %c r%zu\n", model->rows[row].sense, row);
    fputs("COLUMNS\n", out);
    struct columns columns = transpose(model);
    for (size_t i = 0; i < model->variable_count; i++) {
        const struct variable *each = &model->variables[i];
        fprintf(out, "%s %s objective %d\n", each->integer ? " m 'MARKER' 'INTORG'\n" : "",
                each->name, i == 0);
        for (CoinBigIndex at = columns.starts[i]; at < columns.starts[i + 1]; at++)
            fprintf(out, " %s r%d %.15g\n", each->name, columns.rows[at], columns.factors[at]);
        fputs(each->integer ? " m 'MARKER' 'INTEND'\n" : "", out);
    }
    free_columns(columns);
    fputs("RHS\n", out);
    for (size_t row = 0; row < model->row_count; row++)
        fprintf(out, " right r%zu %.15g\n", row, model->rows[row].right);
    fputs("BOUNDS\n", out);
    for (const struct variable *each = model->variables;
         each < model->variables + model->variable_count; each++)
        fprintf(out, " LO bound %s %.15g\n UP bound %s %.15g\n", each->name, each->lower,
                each->name, each->upper);
    fputs("ENDATA\n", out);
}

void model_write(const struct model *model, FILE *out, bool as_mps)
{
    flockfile(out); /* so that the host sees all of it or none */
    (as_mps ? write_mps : write_lp)(model, out);
    fflush(out);
    funlockfile(out);
}
