/*
 * The USB printer, without one. /dev/null and /dev/full take the place of the device, and this file
 * answers the LPGETSTATUS ioctl as Linux's usblp driver does.
 */
#include "nvx-print/printer.h"
#include "check.h"

#include <linux/lp.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { READY = LP_PSELECD | LP_PERRORP };

static int status = READY;

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    int *value = va_arg(arguments, int *);
    va_end(arguments);
    if (request != LPGETSTATUS)
        return (int)syscall(SYS_ioctl, fd, request, value);
    *value = status;
    return 0;
}

static bool prints(struct printer *printer, int status_in_page)
{
    status = READY;
    CHECK(printer_ready(printer));
    printer_begin(printer, "MAN OVERBOARD\n");
    status = status_in_page;
    struct printer_progress progress;
    while ((progress = printer_step(printer)).state == PRINTER_BUSY)
        usleep(1000);
    return progress.state == PRINTER_DONE;
}

static void check_fault(struct printer *printer, int faulty_status, const char *cause)
{
    CHECK(!prints(printer, faulty_status));
    CHECK(strstr(printer_fault(printer), cause));
    CHECK(!printer_ready(printer));
    CHECK(prints(printer, READY));
}

int main(void)
{
    struct printer *printer = printer_create(&(struct printer_options){.device = "/dev/null"});
    check_fault(printer, READY | LP_POUTPA, "out of paper");
    check_fault(printer, LP_PERRORP, "off line");
    check_fault(printer, LP_PSELECD, "reports an error");
    printer_destroy(printer);

    printer = printer_create(&(struct printer_options){.device = "/dev/full"});
    CHECK(!prints(printer, READY));
    CHECK(strstr(printer_fault(printer), "the transfer failed"));
    printer_destroy(printer);
    return 0;
}
