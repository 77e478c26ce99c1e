#include "charset/triple.h"

#include <math.h>
#include <stdlib.h>

enum { ALPHABET = 26, MAX_STEP = 4 };

/*
 * Probabilities for each character sent; chosen, not fitted. A star is often a shift or a carriage
 * return that was never text.
 */
static const double GARBLED = 0.003, LOST_LETTER = 0.002, LOST_TWO = 0.0003, STRAY_LETTER = 0.0005,
                    STRAY_STAR = 0.03;

/* The place before a letter. All values are natural logarithms of probabilities. */
struct node {
    double step[MAX_STEP + 1]; /* that so many letters from here are one character */
    double alpha, beta, best;
    size_t best_length;
};

/* The prior: warnings are about half digits and Latin letters, and half common characters. */
static double frequency(int number)
{
    int row = number / TRIPLE_ROW + 1, column = number % TRIPLE_ROW + 1;
    if (row == 3)
        return column >= 8 && column <= 26 ? 0.35 / 19 : column <= 58 ? 0.1 / 39 : 0.005 / 36;
    if (row == 1)
        return column <= 3 ? 0.03 / 3 : 0.005 / 91;
    if (row >= 16 && row <= 55)
        return 0.5 / 3760;
    if (row >= 56 && row <= 87)
        return 0.008 / 3008;
    return row <= 9 ? 0.002 / 658 : 0;
}

static int number_of(int a, int b, int c)
{
    return (a * ALPHABET + b) * ALPHABET + c;
}

/* The sum over all characters that these could be. */
static double probability(int a, int b, int c)
{
    if (a < 0 && b < 0 && c < 0)
        return 1;
    if (a >= 0 && b >= 0 && c >= 0)
        return frequency(number_of(a, b, c)) + GARBLED / pow(ALPHABET, 3);
    double sum = 0;
    for (int any = 0; any < ALPHABET; any++)
        sum += a < 0   ? probability(any, b, c)
               : b < 0 ? probability(a, any, c)
                       : probability(a, b, any);
    return sum;
}

static double stray_probability(int value)
{
    return value == TRIPLE_UNKNOWN ? STRAY_STAR : STRAY_LETTER / ALPHABET;
}

static double step_probability(const struct triple_letter *at, size_t length)
{
    int a = at[0].value;
    if (length == 1)
        return stray_probability(a) + LOST_TWO / ALPHABET;
    int b = at[1].value;
    if (length == 2)
        return LOST_LETTER *
               (probability(TRIPLE_UNKNOWN, a, b) + probability(a, TRIPLE_UNKNOWN, b) +
                probability(a, b, TRIPLE_UNKNOWN));
    int c = at[2].value;
    if (length == 3)
        return probability(a, b, c);
    int d = at[3].value;
    return stray_probability(b) * probability(a, c, d) +
           stray_probability(c) * probability(a, b, d);
}

static double log_sum(double one, double other)
{
    double most = fmax(one, other);
    return isinf(most) ? most : most + log1p(exp(fmin(one, other) - most));
}

static void forward_pass(const struct triple_letter *letters, size_t count, struct node *nodes)
{
    for (size_t at = 1; at <= count; at++)
        nodes[at].alpha = -INFINITY;
    for (size_t at = 0; at < count; at++) {
        double breaks = 1;
        for (size_t length = 1; length <= MAX_STEP && at + length <= count; length++) {
            breaks *= length > 1 ? letters[at + length - 1].break_weight : 1;
            double step = nodes[at].step[length] =
                log(breaks * step_probability(letters + at, length));
            nodes[at + length].alpha = log_sum(nodes[at + length].alpha, nodes[at].alpha + step);
        }
    }
}

static void backward_pass(size_t count, struct node *nodes)
{
    for (size_t at = count; at-- > 0;) {
        struct node *node = &nodes[at];
        node->beta = node->best = -INFINITY;
        for (size_t length = 1; length <= MAX_STEP && at + length <= count; length++) {
            node->beta = log_sum(node->beta, node->step[length] + node[length].beta);
            if (node->step[length] + node[length].best > node->best) {
                node->best = node->step[length] + node[length].best;
                node->best_length = length;
            }
        }
    }
}

double triple_segment(struct triple_letter *letters, size_t count)
{
    struct node *nodes = calloc(count + 1, sizeof *nodes);
    if (!nodes)
        return NAN;
    forward_pass(letters, count, nodes);
    backward_pass(count, nodes);
    double whole = nodes[0].beta, llr = whole;
    for (size_t at = 0; at < count; at++) {
        struct triple_letter *first = &letters[at];
        size_t length = first->length = nodes[at].best_length;
        bool legible =
            length == 3 && first[0].value >= 0 && first[1].value >= 0 && first[2].value >= 0;
        first->number =
            legible ? number_of(first[0].value, first[1].value, first[2].value) : TRIPLE_UNKNOWN;
        first->doubt =
            -expm1(nodes[at].alpha + nodes[at].step[length] + nodes[at + length].beta - whole);
        llr += first->value >= 0 ? log(ALPHABET) : 0;
    }
    free(nodes);
    return llr;
}
