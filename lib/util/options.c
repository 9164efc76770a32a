#include "options.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "log.h"
#include "text.h"

static void print_help(const struct usage *usage, const struct option_spec *options)
{
    printf("usage: %s%s%s [OPTION]...\n\n%s\n\n", usage->command, *usage->operands ? " " : "",
           usage->operands, usage->summary);
    for (const struct option_spec *option = options; option->name; option++) {
        char form[64];
        snprintf(form, sizeof form, "--%s %s", option->name, option->value ? option->value : "");
        printf("  %-24s %s\n", form, option->help);
    }
}

/* A negative number is an operand, so that the command can say what is wrong with it. */
static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] && word[1] != '.' && !isdigit((unsigned char)word[1]) &&
           strcasecmp(word, "-inf") != 0;
}

static bool add_word(struct words *words, const char *word, struct error *error)
{
    if (words->count == WORDS_MAX)
        return fail(error, ERROR_USAGE, "more than %d values of one kind", WORDS_MAX);
    words->items[words->count++] = word;
    return true;
}

static const struct option_spec *find_option(const struct option_spec *options, const char *word,
                                             struct error *error)
{
    char typed[80], best[64] = "";
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    struct suggestion suggestion = {.typed = typed + strspn(typed, "-")};
    for (const struct option_spec *option = options; option->name; option++) {
        if (text_starts_with(typed, "--") && strcmp(typed + 2, option->name) == 0)
            return option;
        suggestion_offer(&suggestion, option->name);
    }
    if (suggestion.best) {
        snprintf(best, sizeof best, "--%s", suggestion.best);
        suggestion.best = best;
    }
    error_set(error, ERROR_USAGE, "unknown option %s%s", typed, suggestion_phrase(&suggestion));
    return NULL;
}

/* Parses the option at `**words`, and moves `*words` onto its value if that is a word of its own.
 */
static bool parse_option(const struct option_spec *options, char ***words, struct error *error)
{
    const struct option_spec *option = find_option(options, **words, error);
    if (!option)
        return false;
    const char *equals = strchr(**words, '=');
    if (option->flag) {
        *option->flag = true;
        return !equals || fail(error, ERROR_USAGE, "--%s takes no value", option->name);
    }
    const char *value = equals ? equals + 1 : *++*words;
    if (!value || (!*value && !option->may_be_empty))
        return fail(error, ERROR_USAGE, "--%s needs a value: %s", option->name, option->value);
    if (option->list)
        return add_word(option->list, value, error);
    *option->text = value;
    return true;
}

static bool check_operands(const struct usage *usage, const struct words *operands,
                           struct error *error)
{
    if (operands->count < usage->least_operands)
        return fail(error, ERROR_USAGE, "missing argument: expected %s", usage->operands);
    if (operands->count > usage->most_operands)
        return fail(error, ERROR_USAGE, "unexpected argument \"%s\"",
                    operands->items[usage->most_operands]);
    return true;
}

/* Stops at --help if `wants_help` is given, and sets that. */
static bool parse_words(const struct option_spec *options, char **words, struct words *operands,
                        bool *wants_help, struct error *error)
{
    bool ok = true, only_operands = false;
    operands->count = 0;
    for (char **word = words; ok && *word; word++) {
        if (only_operands || !is_option(*word)) {
            ok = add_word(operands, *word, error);
        } else if (strcmp(*word, "--") == 0) {
            only_operands = true;
        } else if (wants_help && (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0)) {
            *wants_help = true;
            break;
        } else {
            ok = parse_option(options, &word, error);
        }
    }
    return ok;
}

bool options_read(const struct option_spec *options, const char *const *words, struct error *error)
{
    struct words operands;
    return parse_words(options, (char **)words, &operands, NULL, error) &&
           check_operands(&(struct usage){0}, &operands, error);
}

static _Noreturn void exit_for_usage(const struct usage *usage, const struct error *error)
{
    log_info("%s", error->message);
    fprintf(stderr, "Try \"%s --help\".\n", usage->command);
    exit(EXIT_USAGE);
}

void options_parse(const struct usage *usage, const struct option_spec *options, char **argv,
                   struct words *operands)
{
    struct error error;
    bool wants_help = false;
    bool ok = parse_words(options, argv + 1, operands, &wants_help, &error);
    if (wants_help) {
        print_help(usage, options);
        exit(EXIT_SUCCESS);
    }
    if (!ok || !check_operands(usage, operands, &error))
        exit_for_usage(usage, &error);
}

unsigned options_action(const struct usage *usage, const char *word, const char *const *actions)
{
    struct error error;
    unsigned index;
    if (!text_choose(word, "the action", actions, &index, &error))
        exit_for_usage(usage, &error);
    return index;
}

int options_report(const struct error *error)
{
    log_info("%s", error->message);
    return error->code == ERROR_USAGE ? EXIT_USAGE : EXIT_FAILURE;
}
