/*
 * score SENT < DECODED: aligns the text that was sent with the best stretch of what was decoded,
 * runs of white space counting as one blank. Prints five counts: the characters sent, the errors
 * (wrong, marked, missing or added), those errors that no * accounts for, the digits sent, and the
 * digits that are wrong or missing without a mark.
 */
#include "../unit/check.h"

#include <ctype.h>
#include <stdbool.h>

enum { LONGEST = 20000 };

struct cost {
    int errors, digits;
};

static int read_text(FILE *file, char *text)
{
    int length = 0;
    for (int character; length < LONGEST && (character = getc(file)) != EOF;)
        if (!isspace(character) || (length > 0 && text[length - 1] != ' '))
            text[length++] = (char)(isspace(character) ? ' ' : character);
    return length - (length > 0 && text[length - 1] == ' ');
}

static struct cost plus(struct cost cost, bool error, char sent)
{
    return (struct cost){cost.errors + error, cost.digits + (error && isdigit(sent))};
}

static struct cost least(struct cost a, struct cost b)
{
    return b.errors < a.errors ? b : a;
}

/* With free_marks, a * stands for any one character, or for none. */
static struct cost distance(const char *sent, int sent_length, const char *got, int got_length,
                            bool free_marks)
{
    static struct cost row[LONGEST + 1];
    memset(row, 0, sizeof row);
    for (int i = 0; i < sent_length; i++) {
        struct cost diagonal = row[0];
        row[0] = plus(row[0], true, sent[i]);
        for (int j = 1; j <= got_length; j++) {
            bool counts = !free_marks || got[j - 1] != '*';
            struct cost cost = plus(diagonal, counts && got[j - 1] != sent[i], sent[i]);
            diagonal = row[j];
            row[j] = least(least(cost, plus(row[j], true, sent[i])), plus(row[j - 1], counts, ' '));
        }
    }
    struct cost best = row[0];
    for (int j = 1; j <= got_length; j++)
        best = least(best, row[j]);
    return best;
}

int main(int argc, char **argv)
{
    static char sent[LONGEST], got[LONGEST];
    CHECK(argc == 2);
    FILE *file = fopen(argv[1], "r");
    CHECK(file);
    int sent_length = read_text(file, sent), got_length = read_text(stdin, got), digits = 0;
    fclose(file);
    for (int i = 0; i < sent_length; i++)
        digits += isdigit(sent[i]) != 0;
    struct cost all = distance(sent, sent_length, got, got_length, false);
    struct cost unmarked = distance(sent, sent_length, got, got_length, true);
    printf("%d %d %d %d %d\n", sent_length, all.errors, unmarked.errors, digits, unmarked.digits);
    return 0;
}
