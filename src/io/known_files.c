#include "io/known_files.h"

#include <string.h>

#include "base/scalar.h"
#include "base/text.h"
#include "io/input.h"
#include "io/output.h"

#define RECORD "{\n\t\"format\":\t1,\n\t\"version\":"
#define LABELS "scenario,config,planner,tracker,model,seed,"

static const char digits[] = "0123456789";

const char *const unlisted_files[] = {"timing.csv",  "sweep.json",          "reproduce.json",
                                      "search.json", "results.csv.partial", "timing.csv.partial",
                                      NULL};

static const struct {
    const char *name, *start;
    const char *beside; /* a file that must be there too, where users write the same header */
} signatures[] = {
    {"run.json", RECORD, NULL},
    {"sweep.json", RECORD, NULL},
    {"reproduce.json", RECORD, NULL},
    {"search.json", RECORD, NULL},
    {"results.csv", LABELS, "search.json"},
    {"limits.csv", "scenario,stack,key,passes_at,", "search.json"},
    {"findings.csv", "name,scenario,stack,", "search.json"},
    {"settings.csv", "run,requirements_met,", "search.json"},
    {"best.json", "{\n\t\"format\":\t1,\n\t\"name\":\t\"tuned\"", "search.json"},
    {"tuning.csv", "part,metric,unit,", "search.json"},
    {"metrics.csv", LABELS, NULL},
    {"timing.csv", LABELS, NULL},
    {"results.csv", LABELS, "sweep.json"},
    {"results.csv.partial", LABELS, NULL},
    {"timing.csv.partial", LABELS, NULL},
    {"summary.csv", "scenario,stack,metric,unit,over,", "sweep.json"},
    {"leaderboard.csv", "suite,stack,runs,score,score_low,", "sweep.json"},
    {"scenes.csv", "scenario,suite,test,number,scored,", "sweep.json"},
    {"trajectory.csv", "t,x,y,heading,speed,accel,lat_accel,", "run.json"},
    {"obstacles.csv", "t,id,x,y,heading,speed,", "run.json"},
    {"plans.csv", "t,x,y\n", "run.json"},
    {"program_stderr.txt", "", "run.json"},
    {"candidates.csv", "t,candidate,start_s,", "run.json"},
    {"curves.csv", "t,candidate,x,y,chosen", "run.json"},
    {"cycles.csv", "t,mode,cost,", "run.json"},
    {"cycles.csv", "t,restarted,kept_cost,", "run.json"},
    {"decisions.csv", "t,mode,lane,", "run.json"},
    {"field.csv", "t,x,y,potential", "run.json"},
    {"rollouts.csv", "t,cost,least_sampled_cost,", "run.json"},
    {"search.csv", "t,x,y,kind", "run.json"},
    {"window.csv", "t,speed,yaw_rate,score,", "run.json"},
    {"curvature.csv", "t,x,y,curvature,", "run.json"},
    {"sigmoids.csv", "t,curve,candidate,", "run.json"},
    {"astar_route.csv", "t,x,y\n", "run.json"},
    {"field_path.csv", "t,x,y\n", "run.json"},
    {"memberships.csv", "variable,set,value,", "run.json"},
    {"behaviors.csv", "t,behavior,wanted_speed,", "run.json"},
    {"repulsion.csv", "bearing,gap,", "run.json"},
    {"solution.xml", "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CommonRoadSolution ",
     "run.json"},
    {"claims.csv", "id,quantity,kind,paper_value,", "reproduce.json"},
    {"samples.csv", "id,sample,measured,holds", "reproduce.json"},
    {"ablation.csv", "paper,scenario,stage,outcome,", "reproduce.json"},
    {"cross.csv", "scenario,planner,runs,success,", "reproduce.json"},
    {"cross-runs.csv", LABELS, "reproduce.json"},
    {"maps.csv", "map,length,expanded,turns", NULL},
    {"grid.csv", "query,neighborhood,length,", NULL},
    {"timing.csv", "query,neighborhood,microseconds", NULL},
    {"search.csv", "neighborhood,x,y,kind", "grid.csv"},
    {"report.html",
     "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
     "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; base-uri 'none'; "
     "form-action 'none'; img-src data:; style-src 'sha256-",
     NULL},
};

typedef struct {
    char text[512];
} FileStart;

/* Empty unless it is a regular file that can be read. */
static FileStart file_start(const char *folder, const char *name)
{
    FileStart start = {""};
    char path[PATH_MAX];
    FILE *file = path_join(path, folder, name, &(Error){0}) && path_is_regular(path)
                     ? fopen(path, "rbe")
                     : NULL;
    if (file != NULL) {
        start.text[fread(start.text, 1, sizeof start.text - 1, file)] = '\0';
        fclose(file);
    }
    return start;
}

bool file_starts_with(const char *path, const char *start)
{
    return text_starts_with(file_start("", path).text, start);
}

bool is_figure_name(const char *name, FigureKind *kind)
{
    static const char *const endings[] = {".gp", ".svg", ".png", ".pdf", NULL};
    size_t serial = strspn(name, digits);
    if (serial < 3 || name[serial] != '-') {
        return false;
    }
    const char *word = name + serial + 1;
    size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz_-");
    size_t part = strspn(word + length, digits);
    bool is_data = length > 1 && word[length - 1] == '-' && part > 0 &&
                   strcmp(word + length + part, ".csv") == 0;
    snprintf(kind->text, sizeof kind->text, "%.*s", (int)(length - is_data), word);
    return is_data || (length > 0 && text_index(endings, word + length) >= 0);
}

bool is_generated_name(const char *name)
{
    const char *dash = strrchr(name, '-');
    return dash != NULL && strspn(dash + 1, digits) == 5 && strcmp(dash + 6, ".json") == 0;
}

static bool has_signature(const char *folder, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (strcmp(signatures[i].name, name) == 0 &&
            text_starts_with(file_start(folder, name).text, signatures[i].start) &&
            (signatures[i].beside == NULL || file_start(folder, signatures[i].beside).text[0])) {
            return true;
        }
    }
    return false;
}

/* A figure goes by its script, which names itself, and by the results in the folder above. */
static bool is_known_figure(const char *folder, const char *name, const FigureKind *kind)
{
    static const char *const marks[] = {"report.html", "metrics.csv", "sweep.json",
                                        "reproduce.json"};
    char script[128], start[192], above[PATH_MAX];
    snprintf(script, sizeof script, "%.*s-%s.gp", (int)strspn(name, digits) % 16, name, kind->text);
    snprintf(start, sizeof start, "# In this folder, `gnuplot %s` draws the SVG", script);
    if (!text_starts_with(file_start(folder, script).text, start) ||
        !path_join(above, folder, "..", &(Error){0})) {
        return false;
    }
    bool has_results = false;
    for (size_t i = 0; !has_results && i < COUNT_OF(marks); i++) {
        has_results = has_signature(above, marks[i]);
    }
    return has_results;
}

static bool is_known_scene(const char *folder, const char *name)
{
    char start[320];
    snprintf(start, sizeof start, "{\n  \"format\": 1,\n  \"name\": \"%.*s\",\n",
             (int)(strlen(name) - strlen(".json")), name);
    const FileStart found = file_start(folder, name);
    return text_starts_with(found.text, start) &&
           strstr(found.text, " Generated with seed ") != NULL;
}

bool known_by_content(const char *folder, const char *name)
{
    FigureKind kind;
    return is_figure_name(name, &kind) ? is_known_figure(folder, name, &kind)
           : is_generated_name(name)   ? is_known_scene(folder, name)
                                       : has_signature(folder, name);
}

bool known_by_name(const char *name)
{
    bool known = is_figure_name(name, &(FigureKind){""}) || is_generated_name(name);
    for (size_t i = 0; !known && i < COUNT_OF(signatures); i++) {
        known = strcmp(signatures[i].name, name) == 0;
    }
    return known;
}
