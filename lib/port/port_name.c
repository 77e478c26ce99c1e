#include "port/port_name.h"

#include "base/hash.h"
#include "base/number.h"
#include "cli/options.h"
#include "port/serial.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* What follows the prefix, or NULL. */
static const char *after(const char *text, const char *prefix)
{
    return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static const char *parse_place(struct port_name *name)
{
    static const char *const schemes[] = {[PORT_TCP] = "tcp:",
                                          [PORT_TCP_LISTEN] = "tcp-listen:",
                                          [PORT_UDP] = "udp:",
                                          [PORT_UDP_LISTEN] = "udp-listen:"};
    for (int kind = PORT_TCP; kind <= PORT_UDP_LISTEN; kind++) {
        const char *address = after(name->place, schemes[kind]);
        if (!address)
            continue;
        name->kind = kind;
        if (!net_parse_address(after(address, "//") ? address + 2 : address, &name->address) ||
            (name->address.port == 0 && (kind == PORT_TCP || kind == PORT_UDP)))
            return "an address is HOST:PORT, or PORT alone for loopback";
        if (kind == PORT_UDP_LISTEN)
            name->listens[name->listen_count++] = name->address;
        return NULL;
    }
    name->kind = strcmp(name->place, "-") == 0 ? PORT_STANDARD : PORT_SERIAL;
    if (!name->place[0] || (strchr(name->place, ':') && !strchr(name->place, '/')))
        return "a port is -, a serial line's path, or an address after tcp:, tcp-listen:, udp: or "
               "udp-listen:";
    return NULL;
}

static const char *parse_udp_option(struct port_name *name, const char *option)
{
    const char *value;
    if ((value = after(option, "listen="))) {
        if (name->listen_count == PORT_MAX_LISTENS)
            return "a port listens on four addresses at most";
        return net_parse_address(value, &name->listens[name->listen_count++])
                   ? NULL
                   : "listen= takes ADDRESS:PORT, or PORT alone for loopback";
    }
    if ((value = after(option, "interface="))) {
        snprintf(name->interface, sizeof name->interface, "%s", value);
        return inet_pton(AF_INET, value, &(struct in_addr){0}) == 1
                   ? NULL
                   : "interface= takes an IPv4 address of this machine";
    }
    if ((value = strcmp(option, "450") == 0 ? "CR0001" : after(option, "450="))) {
        snprintf(name->source, sizeof name->source, "%s", value);
        return datagram_source_is_valid(value) ? NULL : "450= takes a source such as CR0001";
    }
    return "the options of UDP are 450, listen=, interface= and replay";
}

static const char *parse_option(struct port_name *name, const char *option)
{
    if (strcasecmp(option, "replay") == 0) {
        name->replay = true;
        return NULL;
    }
    if (name->kind == PORT_UDP || name->kind == PORT_UDP_LISTEN)
        return parse_udp_option(name, option);
    if (name->kind != PORT_SERIAL)
        return "the only option of this kind of port is replay";
    long long baud;
    if (!number_parse_integer(option, &baud) || !serial_knows_baud(baud))
        return "the speed of a serial line is a standard rate, such as 4800, 9600 or 38400";
    name->baud = (int)baud;
    return NULL;
}

const char *port_name_parse(struct port_name *name, const char *text)
{
    char copy[PORT_TEXT_SIZE], *rest = copy;
    *name = (struct port_name){.baud = 4800};
    if (snprintf(copy, sizeof copy, "%s", text) >= PORT_TEXT_SIZE)
        return "the name is too long";
    snprintf(name->place, sizeof name->place, "%s", strsep(&rest, ","));
    const char *wrong = parse_place(name);
    while (!wrong && rest)
        wrong = parse_option(name, strsep(&rest, ","));
    return wrong;
}

static void add_device(struct buffer *text, const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0) {
        buffer_printf(text, "device %llx", (unsigned long long)file.st_rdev);
        return;
    }
    /* The device is absent, but its folder may still have two names. */
    const char *base = basename(path);
    buffer_printf(text, "%.*s.", (int)(base - path), path);
    char *folder = realpath(buffer_text(text), NULL);
    buffer_truncate(text, 0);
    buffer_printf(text, "%s/%s", folder ? folder : path, base);
    free(folder);
}

/* A host name is not looked up, because that can block. */
static void add_host(struct buffer *text, const char *host)
{
    struct in6_addr binary;
    char usual[INET6_ADDRSTRLEN];
    if (strcasecmp(host, "localhost") == 0)
        host = "127.0.0.1";
    else if (inet_pton(AF_INET6, host, &binary) == 1)
        host = inet_ntop(AF_INET6, &binary, usual, sizeof usual);
    for (; *host; host++)
        buffer_add(text, &(char){(char)tolower((unsigned char)*host)}, 1);
}

unsigned long long port_name_identity(const struct port_name *name)
{
    struct buffer text = {0};
    if (name->kind == PORT_SERIAL) {
        add_device(&text, name->place);
    } else {
        add_host(&text, name->address.host);
        buffer_printf(&text, " %d %d", (int)name->kind,
                      name->address.port ? name->address.port : -getpid());
    }
    unsigned long long identity = hash_text(buffer_text(&text));
    buffer_free(&text);
    return identity;
}

void port_name_from_option(struct port_name *name)
{
    const char *wrong = port_name_parse(name, cli_text());
    if (wrong)
        cli_usage("'%s': %s", cli_text(), wrong);
}
