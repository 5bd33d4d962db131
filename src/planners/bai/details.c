#include "planners/bai/details.h"

enum {
    MAX_FIELD_ROWS = 4000,
};

const char *const bai_search_columns[] = {"t", "x", "y", "kind", NULL};
const char *const bai_field_columns[] = {"t", "x", "y", "potential", "force", NULL};

static void add_row(const BaiMap *map, double time, Frenet place, Cell last, RowSink *rows)
{
    Vec2 world = frame_to_world(&map->mission->frame, place);
    Cell cells[] = {cell_number(time), cell_number(world.x), cell_number(world.y), last};
    rows->add(rows, cells, COUNT_OF(cells));
}

void bai_write_search(const BaiMap *map, const GridPath *path, const BaiCurve *curve, double time,
                      RowSink *rows)
{
    for (GridCell cell = {0, 0}; cell.x < map->grid.width; cell.x++) {
        for (cell.y = 0; cell.y < map->grid.height; cell.y++) {
            if (!grid_is_free(&map->grid, cell)) {
                add_row(map, time, bai_map_place(map, cell), cell_text("blocked"), rows);
            }
        }
    }
    for (size_t i = 0; i < path->expanded; i++) {
        add_row(map, time, bai_map_place(map, path->expanded_cells[i]), cell_text("expanded"),
                rows);
    }
    for (size_t i = 0; i < path->count; i++) {
        add_row(map, time, bai_map_place(map, path->cells[i]), cell_text("path"), rows);
    }
    for (int i = 0; i <= 2 * map->grid.width; i++) {
        double s = curve->start + 0.5 * i * map->cell.s;
        add_row(map, time, (Frenet){s, path_at(bai_curve_path(curve), s).d}, cell_text("smoothed"),
                rows);
    }
}

void bai_write_field(const BaiMap *map, double time, RowSink *rows)
{
    if (!map->has_field) {
        return;
    }
    int stride = 1 + map->grid.width * map->grid.height / MAX_FIELD_ROWS;
    for (GridCell cell = {0, 0}; cell.x < map->grid.width; cell.x += stride) {
        for (cell.y = 0; cell.y < map->grid.height; cell.y++) {
            const BaiFieldRow *field = &map->field[cell.y];
            Vec2 world = frame_to_world(&map->mission->frame, bai_map_place(map, cell));
            Vec2 force = {field->force_x[cell.x], field->force_y[cell.x]};
            Cell cells[] = {cell_number(time), cell_number(world.x), cell_number(world.y),
                            cell_number(field->potential[cell.x]), cell_number(vec_length(force))};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}
