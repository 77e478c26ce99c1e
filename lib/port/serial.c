#include "port/serial.h"

#include "base/util.h"

#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <string.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

static speed_t speed_of(long long baud)
{
    static const struct {
        int baud;
        speed_t speed;
    } rates[] = {{300, B300},     {600, B600},      {1200, B1200},   {2400, B2400},
                 {4800, B4800},   {9600, B9600},    {19200, B19200}, {38400, B38400},
                 {57600, B57600}, {115200, B115200}};
    for (size_t i = 0; i < COUNT(rates); i++)
        if (rates[i].baud == baud)
            return rates[i].speed;
    return B0;
}

bool serial_knows_baud(long long baud)
{
    return speed_of(baud) != B0;
}

static bool set_line(int fd, int baud, enum serial_flow flow)
{
    struct termios line;
    if (tcgetattr(fd, &line) != 0)
        return false;
    cfmakeraw(&line);
    line.c_cflag &= ~(CSTOPB | CRTSCTS);
    line.c_cflag |= CLOCAL | CREAD | (flow == SERIAL_FLOW_RTS ? CRTSCTS : 0);
    line.c_iflag &= ~(IXOFF | IXANY);
    line.c_iflag |= flow == SERIAL_FLOW_XON ? IXON : 0;
    if (baud != 0)
        cfsetspeed(&line, speed_of(baud));
    return tcsetattr(fd, TCSANOW, &line) == 0;
}

int serial_open(const char *path, int mode)
{
    return open(path, mode | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
}

bool serial_acquire(int fd, int baud, enum serial_flow flow)
{
    if (!isatty(fd))
        return true;
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        errno = EBUSY;
        return false;
    }
    return set_line(fd, baud, flow);
}

void serial_release(int fd)
{
    flock(fd, LOCK_UN);
}

const char *serial_error(int error)
{
    return error == EBUSY ? "in use by another program" : strerror(error);
}
