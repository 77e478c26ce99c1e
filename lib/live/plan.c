#include "live/plan.h"

#include "audio/pcm.h"
#include "message/message.h"
#include "process/chain.h"

#include <stdio.h>
#include <string.h>

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Each key has the same name as the program's option. */
static void pass(struct pipeline *pipeline, const struct config_section *section,
                 const char *const *keys)
{
    for (; *keys; keys++)
        pipeline_option(pipeline, *keys, config_text(section, *keys));
}

static void pass_flag(struct pipeline *pipeline, const struct config_section *section,
                      const char *key)
{
    if (config_flag(section, key))
        pipeline_argument(pipeline, "--%s", key);
}

static void add_with_state(struct pipeline *pipeline, const char *program, const char *state)
{
    pipeline_add(pipeline, program);
    pipeline_option(pipeline, "state", state);
}

static void add_command(struct pipeline *pipeline, const char *command)
{
    pipeline_add(pipeline, "sh");
    pipeline_argument(pipeline, "-c");
    pipeline_argument(pipeline, "%s", command);
}

static bool is_once(const struct config *config)
{
    return config_flag(&config->sections[CONFIG_STATION], "once");
}

static size_t raw_frame_size(const struct config_section *receiver)
{
    for (enum pcm_format format = 0; pcm_raw_names[format]; format++)
        if (config_is(receiver, "raw", pcm_raw_names[format]))
            return pcm_sample_size(format) * (size_t)config_channels(receiver);
    return 0;
}

static void make_fanout(struct plan_fanout *fanout, const struct config *config,
                        const struct config_section *receiver, int channels)
{
    const char *command = config_text(receiver, "command");
    fanout->frame_size = raw_frame_size(receiver);
    fanout->from_stdin = config_is(receiver, "file", "-");
    fanout->finite = fanout->from_stdin || is_once(config);
    if (command)
        add_command(&fanout->pipeline, command);
    if (!command || !fanout->frame_size)
        pipeline_add(&fanout->pipeline, fanout->frame_size ? "cat" : "nvx-capture");
    if (config_text(receiver, "device")) {
        pass(&fanout->pipeline, receiver, KEYS("device", "rate"));
        pipeline_argument(&fanout->pipeline, "--channels");
        pipeline_argument(&fanout->pipeline, "%d", channels);
    }
}

/* Standard input has a fan-out even for one receiver, so that the receiver can be restarted. */
static int find_fanout(struct plan *plan, const struct config_section *receiver)
{
    const struct config *config = plan->config;
    for (size_t i = 0; i < plan->input_count; i++)
        if (config_share_input(plan->inputs[i].section, receiver))
            return plan->inputs[i].fanout;
    int sharers = 0, channels = 1;
    for (size_t i = 0; i < config->receiver_count; i++)
        if (config_share_input(&config->receivers[i], receiver)) {
            sharers++;
            channels = MAX(channels, config_channels(&config->receivers[i]));
        }
    if (sharers < 2 && !config_is(receiver, "file", "-"))
        return -1;
    make_fanout(&plan->fanouts[plan->fanout_count], config, receiver, channels);
    return (int)plan->fanout_count++;
}

/* A receiver's own keys come before those of the station. */
static void add_save(struct pipeline *pipeline, const struct config *config,
                     const struct config_section *receiver)
{
    const struct config_section *station = &config->sections[CONFIG_STATION];
    const char *folder = config_text(config_text(receiver, "save") ? receiver : station, "save");
    pipeline_option(pipeline, "save", folder);
    if (folder)
        pass(pipeline, config_text(receiver, "save-limit") ? receiver : station,
             KEYS("save-limit"));
}

/* Whether another receiver takes the first channel of this one's input. */
static bool shares_with_first_channel(const struct config *config,
                                      const struct config_section *receiver)
{
    for (size_t i = 0; i < config->receiver_count; i++)
        if (config_share_input(&config->receivers[i], receiver) &&
            config_number(&config->receivers[i], "channel", 0) == 1)
            return true;
    return false;
}

static void add_demod(struct plan_input *input, const struct config *config)
{
    const struct config_section *receiver = input->section;
    struct pipeline *pipeline = &input->pipeline;
    const char *command = config_text(receiver, "command"), *file = config_text(receiver, "file");
    bool shared = input->fanout >= 0;
    if (command && !shared)
        add_command(pipeline, command);
    pipeline_add(pipeline, "nvx-demod");
    pass(pipeline, receiver, KEYS("khz", "dial", "channel", "centre", "start"));
    pass_flag(pipeline, receiver, "iq");
    if (!shared || config_text(receiver, "raw"))
        pass(pipeline, receiver, KEYS("device", "raw", "rate"));
    if ((shared || command) && !is_once(config))
        pipeline_argument(pipeline, "--live");
    if (config_number(receiver, "channel", 0) > 1 && shares_with_first_channel(config, receiver))
        pipeline_argument(pipeline, "--distinct");
    add_save(pipeline, config, receiver);
    pipeline_argument(pipeline, "--all");
    pipeline_argument(pipeline, "--spectrum");
    if (file && !shared)
        pipeline_argument(pipeline, "%s%s", *file == '-' ? "./" : "", file);
}

void plan_add_tuner(struct pipeline *pipeline, const struct config_section *receiver)
{
    pipeline_add(pipeline, "nvx-tune");
    pass(pipeline, receiver, KEYS("rig", "schedule", "stations"));
}

static bool has_steered_hf(const struct config *config)
{
    for (size_t i = 0; i < config->receiver_count; i++)
        if (config_text(&config->receivers[i], "rig") &&
            !config_flag(&config->receivers[i], "second"))
            return true;
    return false;
}

static void add_tuning(struct plan_input *input, const struct plan *plan)
{
    const struct config_section *receiver = input->section;
    struct pipeline *pipeline = &input->pipeline;
    if (plan->test_only)
        return;
    if (config_text(receiver, "rig")) {
        plan_add_tuner(pipeline, receiver);
        pipeline_option(pipeline, "state", plan->state);
        pipeline_option(pipeline, "name", config_flag(receiver, "second") ? NULL : input->name);
        pass(pipeline, receiver, KEYS("home", "wait", "centre", "mode"));
        pass_flag(pipeline, receiver, "second");
        if (!config_text(receiver, "home"))
            pipeline_option(pipeline, "home", config_text(receiver, "khz"));
    } else if (config_flag(receiver, "dsc") && input->khz != KHZ_INTERNATIONAL &&
               has_steered_hf(plan->config)) {
        add_with_state(pipeline, "nvx-tune", plan->state);
        pipeline_argument(pipeline, "--relay");
    }
}

static void add_receiver(struct plan *plan, const struct config_section *receiver)
{
    int fanout = find_fanout(plan, receiver);
    struct plan_input *input = &plan->inputs[plan->input_count++];
    struct pipeline *pipeline = &input->pipeline;
    *input = (struct plan_input){.section = receiver,
                                 .name = *receiver->name ? receiver->name : NULL,
                                 .khz = config_number(receiver, "khz", 0),
                                 .fanout = fanout,
                                 .finite = is_once(plan->config) || config_text(receiver, "file")};
    snprintf(input->label, sizeof input->label, "%.10g kHz%s%s", input->khz, input->name ? " " : "",
             receiver->name);
    add_demod(input, plan->config);
    if (config_flag(receiver, "dsc")) {
        pipeline_add(pipeline, "nvx-dsc");
        pipeline_argument(pipeline, "--pass");
    }
    chain_add_fec(pipeline, config_text(receiver, "script"));
    if (!plan->test_only)
        pipeline_argument(pipeline, "--soft");
    add_tuning(input, plan);
    chain_add_frame(pipeline, config_text(receiver, "script"));
    pipeline_argument(pipeline, "--status");
    pass_flag(pipeline, receiver, "unframed");
}

static void add_safetynet(struct plan *plan, const struct config_section *section)
{
    struct plan_input *input = &plan->inputs[plan->input_count++];
    *input = (struct plan_input){.section = section,
                                 .label = "SafetyNET",
                                 .name = "SafetyNET",
                                 .fanout = -1,
                                 .finite = is_once(plan->config)};
    if (config_text(section, "command"))
        add_command(&input->pipeline, config_text(section, "command"));
    add_with_state(&input->pipeline, "nvx-egc", plan->test_only ? NULL : plan->state);
    pass(&input->pipeline, section,
         KEYS("udp", "port", "navareas", "coastal", "subjects", "services", "silence"));
    pass(&input->pipeline, &plan->config->sections[CONFIG_STATION], KEYS("position"));
    pipeline_argument(&input->pipeline, "--status");
}

static bool chooses_stations(const struct config_section *section)
{
    return config_text(section, "stations") || config_text(section, "range");
}

/* A SAR message that is printed or sent must alert, even if the store excludes its station. */
static void add_sar_of(struct pipeline *pipeline, const struct config_section *section,
                       const char *port)
{
    if (section->present && chooses_stations(section))
        pipeline_argument(pipeline, "--all-sar");
    else if (section->present)
        pipeline_option(pipeline, "sar-of", port);
}

/* The alerts and the screen follow the store's choices, unless they have their own. */
static void add_filter(struct plan_output *output, const struct plan *plan)
{
    const struct config_section *sections = plan->config->sections, *own = &sections[output->kind];
    struct pipeline *pipeline = &output->pipeline;
    bool signalk = output->kind == CONFIG_SIGNALK;
    bool has_port = output->kind == CONFIG_PRINTER || output->kind == CONFIG_BRIDGE || signalk;
    own = signalk ? &sections[CONFIG_BRIDGE] : own;
    add_with_state(pipeline, "nvx-filter", plan->state);
    if (has_port)
        pipeline_option(pipeline, "port", output->kind == CONFIG_PRINTER ? "printer" : "ins");
    else if (output->kind != CONFIG_STORE)
        pipeline_option(pipeline, "memory", output->kind == CONFIG_ALERTS ? "alerts" : "none");
    pipeline_option(pipeline, "memory", signalk ? "signalk" : NULL);
    const struct config_section *model = has_port ? own : &sections[CONFIG_STORE];
    pass(pipeline, chooses_stations(own) ? own : model, KEYS("stations", "range"));
    if (output->kind == CONFIG_ALERTS && !chooses_stations(own)) {
        add_sar_of(pipeline, &sections[CONFIG_PRINTER], "printer");
        bool has_bridge = sections[CONFIG_BRIDGE].present;
        add_sar_of(pipeline, &sections[has_bridge ? CONFIG_BRIDGE : CONFIG_SIGNALK], "ins");
    }
    pass(pipeline, config_text(own, "subjects") ? own : model, KEYS("subjects"));
    pass(pipeline, &sections[CONFIG_STATION], KEYS("position", "navarea"));
}

void plan_add_printer(struct pipeline *pipeline, const struct config *config, const char *state)
{
    const struct config_section *printer = &config->sections[CONFIG_PRINTER];
    add_with_state(pipeline, "nvx-print", state);
    pass(pipeline, printer,
         KEYS("device", "command", "baud", "flow", "charset", "timeout", "width"));
    pass_flag(pipeline, printer, "fragments");
    pass(pipeline, &config->sections[CONFIG_STATION], KEYS("position", "navarea"));
    pipeline_argument(pipeline, "--status");
}

const char *plan_alert_port(const struct config *config)
{
    const char *own = config_text(&config->sections[CONFIG_ALERTS], "port");
    return own ? own : config_text(&config->sections[CONFIG_BRIDGE], "port");
}

static void add_sink(struct plan_output *output, const struct plan *plan)
{
    const struct config_section *section = &plan->config->sections[output->kind];
    struct pipeline *pipeline = &output->pipeline;
    if (output->kind == CONFIG_STORE) {
        add_with_state(pipeline, "nvx-store", plan->state);
        pipeline_argument(pipeline, "add");
    } else if (output->kind == CONFIG_ALERTS) {
        add_with_state(pipeline, "nvx-alert", plan->state);
        pipeline_option(pipeline, "port", plan_alert_port(plan->config));
        pass(pipeline, section, KEYS("sounder", "command", "warnings", "audible"));
        pipeline_argument(pipeline, "--status");
        pass_flag(pipeline, section, "local-reset");
        output->outlives_input = plan_alert_port(plan->config) != NULL;
    } else if (output->kind == CONFIG_PRINTER) {
        plan_add_printer(pipeline, plan->config, plan->state);
    } else if (output->kind == CONFIG_BRIDGE || output->kind == CONFIG_SIGNALK) {
        add_with_state(pipeline, "nvx-ins", plan->state);
        if (output->kind == CONFIG_SIGNALK)
            pipeline_argument(pipeline, "--signalk");
        pass(pipeline, section, KEYS("port"));
        pipeline_argument(pipeline, "--status");
        output->outlives_input = true;
    } else if (!config_is(section, "show", "json")) {
        const char *width = config_text(section, "width");
        add_with_state(pipeline, "nvx-print", plan->state);
        pipeline_option(pipeline, "width", width ? width : "0");
        pass_flag(pipeline, section, "fragments");
        pass(pipeline, &plan->config->sections[CONFIG_STATION], KEYS("position", "navarea"));
    }
}

static void add_web(struct plan_output *output, const struct plan *plan)
{
    const struct config_section *sections = plan->config->sections;
    add_with_state(&output->pipeline, "nvx-web", plan->state);
    pass(&output->pipeline, &sections[CONFIG_WEB],
         KEYS("listen", "hosts", "secret-file", "timeout"));
    pass(&output->pipeline, &sections[CONFIG_STATION], KEYS("position"));
    output->outlives_input = true;
}

static bool is_wanted(const struct config_section *section, enum config_kind kind)
{
    bool by_default = kind == CONFIG_STORE || kind == CONFIG_ALERTS || kind == CONFIG_SCREEN;
    return by_default ? !config_is(section, "show", "nothing") : section->present;
}

void plan_make(struct plan *plan, const struct config *config, bool test_only)
{
    *plan = (struct plan){.config = config,
                          .test_only = test_only,
                          .state = config_text(&config->sections[CONFIG_STATION], "state")};
    for (int international = 1; international >= 0; international--)
        for (size_t i = 0; i < config->receiver_count; i++)
            if ((config_number(&config->receivers[i], "khz", 0) == KHZ_INTERNATIONAL) ==
                international)
                add_receiver(plan, &config->receivers[i]);
    if (config->sections[CONFIG_SAFETYNET].present)
        add_safetynet(plan, &config->sections[CONFIG_SAFETYNET]);
    pipeline_add(&plan->merge, "nvx-merge");
    for (int i = 0; i < PLAN_OUTPUTS; i++) {
        struct plan_output *output = &plan->outputs[i];
        output->kind = (enum config_kind)(PLAN_FIRST_OUTPUT + i);
        if (!is_wanted(&config->sections[output->kind], output->kind))
            continue;
        if (output->kind == CONFIG_WEB) {
            add_web(output, plan);
        } else {
            add_filter(output, plan);
            add_sink(output, plan);
        }
    }
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->fanout_count; i++)
        pipeline_free(&plan->fanouts[i].pipeline);
    for (size_t i = 0; i < plan->input_count; i++)
        pipeline_free(&plan->inputs[i].pipeline);
    pipeline_free(&plan->merge);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        pipeline_free(&plan->outputs[i].pipeline);
}
