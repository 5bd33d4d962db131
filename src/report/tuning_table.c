#include <inttypes.h>

#include "report/search_table.h"

#define MET_COLUMN "requirements_met"

static void add_contrast(Table *table, const char *part, const Objective *objective,
                         const Contrast *contrast, bool has_interval)
{
    const PairedMeans *rows[] = {&contrast->met, &contrast->value};
    for (size_t i = 0; contrast->cases > 0 && i < COUNT_OF(rows); i++) {
        const MeanEstimate *difference = &rows[i]->difference;
        const Cell cells[] = {
            cell_text(part),
            cell_text(i == 0 ? MET_COLUMN : metric_info[objective->metric].name),
            cell_text(i == 0 ? "" : unit_symbol(metric_info[objective->metric].unit)),
            cell_number((double)difference->count),
            cell_number(rows[i]->before),
            cell_number(rows[i]->after),
            cell_number(difference->mean),
            cell_number(has_interval ? difference->interval.low : NAN),
            cell_number(has_interval ? difference->interval.high : NAN),
            cell_number(has_interval ? rows[i]->p_value : NAN)};
        table_row(table, cells, COUNT_OF(cells));
    }
}

/* Where the best was chosen, an interval would not mean what it says. */
void tuning_table(Table *table, const Objective *objective, const Tuning *tuning)
{
    table_header(table, (const char *const[]){"part", "metric", "unit", "pairs", "default", "tuned",
                                              "difference", "difference_low", "difference_high",
                                              "p_value", NULL});
    add_contrast(table, "tuning", objective, &tuning->tuning, false);
    add_contrast(table, "held_out", objective, &tuning->testing, true);
}

void best_values_table(Table *table, const Sweep *sweep, const Tuning *tuning)
{
    table_header(table, (const char *const[]){"key", "default", "tuned", "note", NULL});
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const Axis *axis = &sweep->axes[i];
        const double best = tuning->best.values[i];
        const bool is_at_end =
            axis->count != 2 && (best == axis_value_at(axis, 0) || best == axis_value_at(axis, 1));
        AxisValue texts[2];
        const bool differs = tuning->given_differs[i];
        const char *given =
            differs ? "by scene" : axis_value_text(axis, tuning->given.values[i], &texts[0]);
        char note[100] = "";
        text_append(note, sizeof note, "%s", is_at_end ? "at the end of its range" : "");
        if (differs && !isnan(best)) {
            text_append(note, sizeof note, "%sone value for all scenes, whose defaults differ",
                        is_at_end ? "; " : "");
        }
        const char *tuned = isnan(best) ? given : axis_value_text(axis, best, &texts[1]);
        const Cell cells[] = {cell_text(axis->key), cell_text(given != NULL ? given : ""),
                              cell_text(tuned != NULL ? tuned : ""), cell_text(note)};
        table_row(table, cells, COUNT_OF(cells));
    }
}

void settings_table(Table *table, const Sweep *sweep, const Objective *objective,
                    const Tuning *tuning)
{
    table_add(table, cell_text(RUN_COLUMN));
    table_add(table, cell_text(MET_COLUMN));
    table_add(table, cell_text(metric_info[objective->metric].name));
    for (size_t i = 0; i < sweep->axis_count; i++) {
        table_add(table, cell_text(sweep->keys[i]));
    }
    table_end_row(table);
    for (size_t k = 0; k < tuning->course_count; k++) {
        const TriedSetting *tried = &tuning->course[k];
        table_add(table, cell_number((double)tried->run));
        table_add(table, cell_number(tried->merit.met));
        table_add(table, cell_number(tried->merit.value));
        for (size_t i = 0; i < sweep->axis_count; i++) {
            AxisCellText buffer;
            table_add(table, axis_value_cell(&sweep->axes[i], tried->values[i], &buffer));
        }
        table_end_row(table);
    }
}

static bool add_tested_verdict(cJSON *lines, const Objective *objective, const TunePlan *plan,
                               const Tuning *tuning)
{
    const Contrast *testing = &tuning->testing;
    const bool is_about_met = shown_change(&testing->met) != 0;
    const PairedMeans *means = is_about_met ? &testing->met : &testing->value;
    const MeanEstimate *change = &means->difference;
    const char *where = plan->held_out == HELD_OUT_SCENES ? "scenes" : "seeds of this one scenario";
    if (isnan(change->interval.low)) {
        return add_sentence(
            lines, "no gain is shown: the held-out %s give too few pairs for an interval; add more",
            where);
    }
    const char *word = tuning->verdict == TUNE_GAIN   ? "a gain"
                       : tuning->verdict == TUNE_LOSS ? "no gain, but a loss"
                                                      : "no gain is shown";
    return add_sentence(
        lines,
        "%s on the held-out %s: %s changes by %+.4g (95%% interval %.4g to %.4g, p = %.2g)%s%s",
        word, where,
        is_about_met ? "the share of runs that meet the requirements"
                     : metric_info[objective->metric].name,
        change->mean, change->interval.low, change->interval.high, means->p_value,
        is_about_met || testing->met.difference.mean == 0 ? ""
        : testing->met.difference.mean < 0                ? ", and fewer runs meet the requirements"
                                                          : ", and more runs meet the requirements",
        tuning->verdict == TUNE_GAIN
            ? ""
            : "; keep the default, or try more scenes or a larger --budget");
}

static bool add_verdict(cJSON *lines, const Objective *objective, const TunePlan *plan,
                        const Tuning *tuning)
{
    switch (tuning->verdict) {
    case TUNE_DEFAULT_IS_BEST:
        return add_sentence(lines,
                            "no gain: the search found no setting that is better than the default");
    case TUNE_UNTESTED:
        return add_sentence(
            lines, "nothing was held out, so the tuned setting is known to be better only where it "
                   "was tuned; to test it, give more scenarios, or --seeds for a noisy one");
    case TUNE_SEEDS_ALIKE:
        return add_sentence(
            lines, "the seeds change nothing, so nothing was held out, and the tuned setting is "
                   "known to be better only where it was tuned; to test it, give more scenarios");
    default:
        return add_tested_verdict(lines, objective, plan, tuning);
    }
}

bool tuning_sentences(cJSON *lines, const Objective *objective, const TunePlan *plan,
                      const Tuning *tuning)
{
    return (tuning->errors == 0 ||
            add_sentence(lines, "%" PRIu64 " run%s ended in error; the first: %s", tuning->errors,
                         plural(tuning->errors), tuning->first_error)) &&
           (tuning->tuning.value.difference.count > 0 ||
            add_sentence(
                lines, "no tuning run has a value of %s with both the default and the best setting",
                metric_info[objective->metric].name)) &&
           (plan->final == 0 || add_sentence(lines,
                                             "the budget allowed each of %zu settings %zu run%s, "
                                             "of the %zu that there are to tune on",
                                             tuning->course_count, plan->batch, plural(plan->batch),
                                             plan->tuning.count)) &&
           add_verdict(lines, objective, plan, tuning);
}
