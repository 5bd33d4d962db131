/* Completion for bash: a table of words, made from the commands, the registries and the parameter
 * tables, and a function that looks in it. */
#include <string.h>

#include "cli/shared.h"
#include "report/catalog.h"
#include "studies/generate/generate.h"
#include "sweep/sweep.h"

/* Bash splits words at = and :, so the function reads the line itself. It calls only builtins. */
static const char function[] =
    "_veer() {\n"
    "    local line=${COMP_LINE:0:COMP_POINT} words word option='' head='' pool='' files='' i\n"
    "    read -ra words <<<\"${line//[\\\"\\']/}\"\n"
    "    [[ $line == *[[:space:]] ]] && words+=('')\n"
    "    local command=${words[1]-} current=${words[-1]} before=${words[-2]-}\n"
    "    if [[ $current == --*=* ]]; then\n"
    "        option=${current%%=*} current=${current#*=}\n"
    "    elif [[ -n ${_veer_words[$command $before]+set} ]]; then\n"
    "        option=$before\n"
    "    fi\n"
    "\n"
    "    if ((${#words[@]} == 2)) || [[ $command == help ]]; then\n"
    "        pool=${_veer_words[commands]}\n"
    "    elif [[ -n $option ]]; then\n"
    "        pool=${_veer_words[$command $option]-}\n"
    "    elif [[ $current == -* ]]; then\n"
    "        pool=${_veer_words[options $command]-}\n"
    "    else\n"
    "        pool=${_veer_words[operands $command]-}\n"
    "    fi\n"
    "    [[ $pool == *@files* ]] && files=1\n"
    "    if [[ $pool == @keys ]]; then\n"
    "        local -A parts=()\n"
    "        for ((i = 2; i < ${#words[@]} - 1; i++)); do\n"
    "            word=${words[i]}\n"
    "            [[ $word == --planner || $word == --tracker || $word == --model ]] &&\n"
    "                word+=\"=${words[i + 1]}\"\n"
    "            [[ $word == --?*=?* ]] && parts[${word%%=*}]=${word#*=}\n"
    "        done\n"
    "        pool=${_veer_words[keys]}\n"
    "        for word in planner tracker model; do\n"
    "            pool+=${_veer_words[keys $word ${parts[--$word]-}]-${_veer_words[keys $word ]}}\n"
    "        done\n"
    "        if [[ $current == obstacles.*.* ]]; then\n"
    "            word=${current#*.}\n"
    "            head=obstacles.${word%%.*}. pool=${_veer_words[keys obstacle]}\n"
    "        fi\n"
    "    elif [[ -n $option && $current == *,* ]]; then\n"
    "        head=${current%,*},\n"
    "    fi\n"
    "\n"
    "    COMPREPLY=()\n"
    "    for word in $pool; do\n"
    "        [[ $word != @* && $head$word == \"$current\"* ]] && COMPREPLY+=(\"$head$word\")\n"
    "    done\n"
    "    if [[ ${COMPREPLY[0]-} == *[=.] ]]; then\n"
    "        compopt -o nospace 2>/dev/null\n"
    "    elif [[ -n $files ]]; then\n"
    "        compopt -o filenames 2>/dev/null\n"
    "        mapfile -t -O \"${#COMPREPLY[@]}\" COMPREPLY < <(compgen -f -- \"${2-}\")\n"
    "    fi\n"
    "    return 0\n"
    "}\n"
    "complete -F _veer veer\n";

/* What an operand or an option takes, by a word in its usage. The first that matches counts. */
static const struct {
    const char *usage;
    const char *topic;        /* of the catalog; "" for all of it */
    const char *const *names; /* or these */
    const char *extra;
} sources[] = {
    {"SCENARIO", "scenarios", NULL, " @files"},
    {"PAPER", "papers", NULL, " @files"},
    {"TOPIC", "", catalog_topics, ""},
    {"FAMILY", NULL, scene_set_names, ""},
    {"scenario|config", NULL, NULL, " scenario config suite"},
    {"SUITE", "suites", NULL, " @files"},
    {"KEY=", NULL, NULL, "@keys"},
    {"--planner ", "planners", NULL, ""},
    {"--baseline ", "planners", NULL, ""},
    {"--tracker ", "trackers", NULL, ""},
    {"--model ", "models", NULL, ""},
    {"--config ", "configs", NULL, " @files"},
    {"--require ", "metrics", NULL, ""},
    {"METRIC", "metrics", NULL, ""},
    {"--format ", NULL, table_format_names, ""},
    {"--keep ", NULL, keep_names, ""},
    {"DIR", NULL, NULL, " @files"},
    {"FILE", NULL, NULL, " @files"},
    {"MAP", NULL, NULL, " @files"},
    {".", NULL, NULL, " @files"},
};

static bool put_topic(const char *topic, Arena *arena)
{
    Table table = {.arena = arena};
    if (topic[0] == '\0') {
        catalog_overview(&table);
    } else {
        catalog_lookup(topic, false, &table, &(CatalogEntry){0});
    }
    size_t column = topic[0] == '\0' ? 1 : 0;
    for (size_t i = table.width + column; !table.broken && i < table.count; i += table.width) {
        printf(" %s", table.cells[i].text);
    }
    return !table.broken;
}

/* Ends an entry of the table with the words that `usage` calls for. False when out of memory. */
static bool put_words_for(const char *usage, Arena *arena)
{
    size_t i = 0;
    while (i < COUNT_OF(sources) && strstr(usage, sources[i].usage) == NULL) {
        i++;
    }
    bool whole = true;
    if (i < COUNT_OF(sources)) {
        whole = sources[i].topic == NULL || put_topic(sources[i].topic, arena);
        for (const char *const *name = sources[i].names; name != NULL && *name != NULL; name++) {
            printf(" %s", *name);
        }
        fputs(sources[i].extra, stdout);
    }
    puts("'");
    return whole;
}

static bool put_command(const Subcommand *command, Arena *arena)
{
    printf("    ['options %s']='--help", command->name);
    for (const Option *const *option = command->options; *option != NULL; option++) {
        printf(" %s", (*option)->name);
    }
    printf("'\n    ['operands %s']='", command->name);
    bool whole = put_words_for(command->operands, arena);
    for (const Option *const *option = command->options; *option != NULL; option++) {
        if ((*option)->value != NULL) {
            char usage[96] = "";
            text_append(usage, sizeof usage, "%s %.*s", (*option)->name,
                        (int)strcspn((*option)->value, ","), (*option)->value);
            printf("    ['%s %s']='", command->name, (*option)->name);
            whole = put_words_for(usage, arena) && whole;
        }
    }
    return whole;
}

static void put_keys(const char *section, const Param *table)
{
    ParamList list;
    param_list(table, &list);
    for (size_t i = 0; i < list.count; i++) {
        printf(" %s%s%s=", section, section[0] != '\0' ? "." : "", list.items[i].name);
    }
}

/* An entry for each part, and one with no part's name that has the keys of all. */
static void put_part_keys(Role role)
{
    const char *key = roles[role].key;
    for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
        printf("    ['keys %s %s']='", key, (*part)->name);
        put_keys(key, (*part)->params);
        puts("'");
    }
    printf("    ['keys %s ']='", key);
    for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
        put_keys(key, (*part)->params);
    }
    puts("'");
}

static void put_scene_keys(void)
{
    fputs("    [keys]='obstacles.", stdout);
    put_keys("", scenario_params);
    put_keys("road", road_params);
    put_keys("ego", ego_params);
    put_keys("ego.vehicle", car_params);
    put_keys("ego.vehicle", tracked_params);
    put_keys("goal", goal_params);
    put_keys("sim", sim_params);
    fputs("'\n    ['keys obstacle']='", stdout);
    put_keys("", obstacle_params);
    put_keys("idm", driver_params);
    puts("'");
}

static bool completion(const Arguments *arguments, Error *error)
{
    puts("# Bash completion for veer " VEER_VERSION ", as printed by 'veer completion'.\n"
         "declare -gA _veer_words=(");
    fputs("    [commands]='--help --version", stdout);
    for (const Subcommand *const *command = subcommands; *command != NULL; command++) {
        printf(" %s", (*command)->name);
    }
    puts("'");
    for (const Subcommand *const *command = subcommands; *command != NULL; command++) {
        if (!put_command(*command, arguments->arena)) {
            return fail_memory(error);
        }
    }
    put_scene_keys();
    for (Role role = 0; role < ROLE_COUNT; role++) {
        put_part_keys(role);
    }
    printf(")\n\n%s", function);
    return true;
}

const Subcommand completion_command = {
    .name = "completion",
    .operands = "",
    .summary = "print the completion script for bash",
    .details = "Prints a script with which bash completes commands, options, parts, built-ins and\n"
               "keys. An installed veer needs none; otherwise source it from ~/.bashrc.",
    .options = (const Option *const[]){NULL},
    .examples = (const char *const[]){"veer completion > veer.bash", NULL},
    .run = completion,
};
