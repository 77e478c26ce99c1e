/* Positions with bad characters or line breaks anywhere in them, and outlines at the date line. */
#include "base/random.h"
#include "check.h"
#include "geo/shape.h"

#include <math.h>

static const char *const FORMS[] = {
    "43-27.0N 039-46.7E",
    "53-34N 004-34W",
    "54-52,9N 014-00,0E",
    "55-43.517N 21-03.583E",
    "25-27-54N 122-00-30E",
    "34 40.00 N - 028 05.00 E",
    "20-15.30N/111-1.90E",
    "20-15.30N111-11.90E",
    "4327.0N 03946.7E",
    "43.5N 39.8E",
    "43N039E",
    "40 38 40N - 18 01 12E",
    "12-30.5S 179-59.5W",
    "64 N 20 W",
    "54-195N 005-545E",
};

static const struct position *all_points(const struct shapes *shapes, size_t *count)
{
    *count = shapes->positions.length / sizeof(struct position);
    return (const struct position *)shapes->positions.bytes;
}

static struct position read_alone(const char *form)
{
    struct shapes shapes;
    size_t count;
    CHECK(shapes_read(&shapes, form, true));
    const struct position *points = all_points(&shapes, &count);
    CHECK(count == 1 && !shapes.incomplete);
    struct position position = points[0];
    shapes_free(&shapes);
    return position;
}

static void check_damaged(const char *text)
{
    struct shapes shapes;
    CHECK(shapes_read(&shapes, text, true));
    CHECK_TEXT(shapes_count(&shapes) == 0 && shapes.incomplete ? "refused" : text, "refused");
    shapes_free(&shapes);
}

static void stars(void)
{
    for (size_t form = 0; form < COUNT(FORMS); form++)
        for (size_t at = 0, length = strlen(FORMS[form]); at < length; at++)
            for (size_t run = 1; run <= 2 && at + run <= length; run++) {
                char text[100];
                snprintf(text, sizeof text, "BUOY 12 AT %s UNLIT.", FORMS[form]);
                memset(text + strlen("BUOY 12 AT ") + at, '*', run);
                check_damaged(text);
            }
}

static void line_breaks(void)
{
    for (size_t form = 0; form < COUNT(FORMS); form++)
        for (size_t at = 1; FORMS[form][at]; at++) {
            char text[100];
            bool blank = FORMS[form][at] == ' ';
            if (!blank && (form > 4 || form == 1))
                continue;
            snprintf(text, sizeof text, "AT %.*s\n%s UNLIT", (int)at, FORMS[form],
                     FORMS[form] + at + blank);
            CHECK(position_distance_nm(read_alone(text), read_alone(FORMS[form])) == 0);
        }
}

static double twice_area(const struct position *points, size_t count)
{
    double sum = 0;
    for (size_t i = 0, j = count - 1; i < count; j = i++)
        sum +=
            (points[j].longitude - points[i].longitude) * (points[i].latitude + points[j].latitude);
    return sum;
}

static void check_pieces(const struct outline *ring)
{
    struct buffer pieces = {0};
    outline_split(ring, &pieces);
    const struct position *points = (const struct position *)pieces.bytes;
    double sum = 0;
    for (size_t first = 0, i = 0; i < pieces.length / sizeof *points; i++) {
        if (!isnan(points[i].latitude)) {
            CHECK(position_is_valid(points[i]));
            continue;
        }
        CHECK(twice_area(points + first, i - first) > 0);
        sum += twice_area(points + first, i - first);
        first = i + 1;
    }
    CHECK(fabs(sum - twice_area(ring->points, ring->count)) < 1e-6);
    buffer_free(&pieces);
}

/* Whole degrees put many corners on the line itself. */
static void date_line(void)
{
    struct random random = {1};
    int rings = 0;
    for (int turn = 0; turn < 20000; turn++) {
        struct position corners[8];
        size_t count = 3 + random_below(&random, 6);
        for (size_t i = 0; i < count; i++)
            corners[i] = (struct position){random_below(&random, 20),
                                           position_wrap(176 + random_below(&random, 9))};
        struct outline ring;
        if (outline_ring(&ring, corners, count)) {
            check_pieces(&ring);
            rings++;
        }
    }
    CHECK(rings > 2000);
}

static struct position near_date_line(struct random *random)
{
    return (struct position){random_between(random, 50, 51.5),
                             position_wrap(random_between(random, 179, 181))};
}

/* A place is inside some outline of a corridor if, and only if, it is near enough to the track. */
static void corridors(void)
{
    struct random random = {3};
    for (int turn = 0; turn < 40; turn++) {
        double width = 1 + random_below(&random, 15);
        struct buffer text = {0};
        char at[POSITION_TEXT_SIZE];
        buffer_printf(&text, "WITHIN %.0f NM OF LINE JOINING", width);
        for (unsigned left = 2 + random_below(&random, 5); left > 0; left--)
            buffer_printf(&text, " %s", position_format(near_date_line(&random), at));
        struct shapes shapes;
        struct outline track, ring;
        CHECK(shapes_read(&shapes, buffer_text(&text), true) && !shapes.incomplete);
        CHECK(shapes_outline(&shapes, shapes_at(&shapes, 0), &track));
        for (int trial = 0; trial < 5; trial++) {
            struct position ship = near_date_line(&random);
            double off = position_distance_nm(ship, outline_nearest(&track, ship)) / width;
            bool inside = false;
            for (size_t i = 1; i < shapes_count(&shapes); i++) {
                CHECK(shapes_outline(&shapes, shapes_at(&shapes, i), &ring));
                inside |= position_distance_nm(ship, outline_nearest(&ring, ship)) == 0;
            }
            CHECK(inside == (off < 1) || fabs(off - 1) < 0.02);
        }
        shapes_free(&shapes);
        buffer_free(&text);
    }
}

/* Under the sanitizers, this shows that no scrap of text leads the reader astray. */
static void scraps(void)
{
    static const char *const SCRAPS[] = {
        "5",
        "54",
        "-",
        ".",
        " ",
        "\n",
        "N",
        "E",
        "*",
        "(",
        ")",
        " TO ",
        "54-30N 003-15E",
        "55N 4E ",
        "56N 03W",
        "RADIUS ",
        "BOUNDED ",
        "5 NM",
        " ARC ",
        " CENTRED ",
        " JOINING ",
        " SECTOR ",
        "010-090 ",
        " WIDE ",
        " EACH ",
        " FROM ",
        "A. ",
        ". ",
    };
    struct random random = {2};
    for (int turn = 0; turn < 3000; turn++) {
        struct buffer text = {0};
        for (unsigned left = random_below(&random, 30); left > 0; left--)
            buffer_add_text(&text, SCRAPS[random_below(&random, COUNT(SCRAPS))]);
        struct shapes shapes;
        CHECK(shapes_read(&shapes, buffer_text(&text), turn % 2));
        size_t count;
        const struct position *points = all_points(&shapes, &count);
        while (count-- > 0)
            CHECK(position_is_valid(points[count]));
        shapes_free(&shapes);
        buffer_free(&text);
    }
}

int main(void)
{
    stars();
    line_breaks();
    date_line();
    corridors();
    scraps();
    return 0;
}
