#include "station_table.h"

#include "base/utc.h"
#include "cli/error.h"
#include "cli/output.h"
#include "config/senders.h"

#include <stdlib.h>

struct row {
    const struct station *station;
    double distance_nm, slot;
};

static int compare_rows(const void *first, const void *second)
{
    const struct row *one = first, *other = second;
    double by = one->distance_nm - other->distance_nm;
    if (isnan(by) || by == 0)
        by = one->slot - other->slot;
    if (by == 0)
        by = (double)(one->station - other->station);
    return (by > 0) - (by < 0);
}

static void write_row(const struct row *row, struct position here, double now)
{
    const struct station *station = row->station;
    struct tm slot = utc_to_date(row->slot);
    output_printf("%7.10g  %c%c  ", station->khz, station->letter,
                  station->unconfirmed ? '?' : ' ');
    if (isnan(row->distance_nm))
        output_printf("%5s  %7s", "-", "-");
    else
        output_printf("%5.0f      %03ld", row->distance_nm,
                      lround(position_bearing(here, station->position)) % 360);
    output_printf("  %02d:%02d %s  %s%s%s\n", slot.tm_hour, slot.tm_min,
                  row->slot <= now ? "now" : "   ", station->name, *station->country ? ", " : "",
                  station->country);
}

void station_table_write(struct state *state, double khz, double range_nm, double now)
{
    struct own_position here = own_position_now(state);
    bool placed = position_is_valid(here.position);
    if (!placed && !here.navarea)
        cli_usage("--list needs --position or --navarea: no recent position is known");
    const struct station_list *list = senders_list();
    struct row *rows = cli_allocated(calloc(list->count + 1, sizeof *rows));
    size_t count = 0;
    for (const struct station *at = list->stations; at < list->stations + list->count; at++) {
        double distance = placed ? position_distance_nm(here.position, at->position) : NAN;
        if ((khz == 0 || station_is_on(at, khz)) &&
            (placed ? distance <= range_nm : at->navarea == here.navarea))
            rows[count++] = (struct row){at, distance, station_next_slot(at, now)};
    }
    qsort(rows, count, sizeof *rows, compare_rows);
    if (count > 0)
        output_printf("    kHz  B1     NM  Bearing  Slot, UTC  Station\n");
    else if (placed)
        cli_note("no listed station is within %.10g NM; try a greater --range", range_nm);
    else
        cli_note("no listed station is in NAVAREA %s", navarea_numeral(here.navarea));
    for (size_t i = 0; i < count; i++)
        write_row(&rows[i], here.position, now);
    free(rows);
}
