/* The open list of the grid search: a binary heap of cells, in which a cell's key can be lowered.
 * Keys are totally ordered, so the order of leaving never depends on the order of arrival. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    uint64_t f;   /* the bits of a double that is not negative, which sort as it does */
    uint64_t tie; /* the bits of h as a float, then the cell's index */
} GridHeapEntry;

typedef struct {
    GridHeapEntry *entries; /* from 1, so that two children share a cache line */
    uint32_t *slots;        /* per cell in the heap, where it is */
    uint32_t count;
} GridHeap;

static inline GridHeapEntry grid_heap_entry(double f, double h, uint32_t cell)
{
    GridHeapEntry entry;
    float rough = (float)h;
    uint32_t bits;
    memcpy(&entry.f, &f, sizeof f);
    memcpy(&bits, &rough, sizeof bits);
    entry.tie = (uint64_t)bits << 32 | cell;
    return entry;
}

/* By f, then by tie, without a branch. */
static inline bool grid_heap_before(GridHeapEntry a, GridHeapEntry b)
{
    return a.f < b.f + (a.tie < b.tie);
}

static inline void grid_heap_put(GridHeap *heap, size_t slot, GridHeapEntry entry)
{
    heap->entries[slot] = entry;
    heap->slots[(uint32_t)entry.tie] = (uint32_t)slot;
}

static inline void grid_heap_sift_up(GridHeap *heap, size_t slot, GridHeapEntry entry)
{
    for (; slot > 1 && grid_heap_before(entry, heap->entries[slot / 2]); slot /= 2) {
        grid_heap_put(heap, slot, heap->entries[slot / 2]);
    }
    grid_heap_put(heap, slot, entry);
}

static inline void grid_heap_push(GridHeap *heap, GridHeapEntry entry)
{
    grid_heap_sift_up(heap, ++heap->count, entry);
}

/* The entry's cell is in the heap, with a key that is no smaller. */
static inline void grid_heap_decrease_key(GridHeap *heap, GridHeapEntry entry)
{
    grid_heap_sift_up(heap, heap->slots[(uint32_t)entry.tie], entry);
}

/* Takes out the first cell. The gap sinks to a leaf, at one comparison a level, and the last entry
 * rises from there, which is seldom far. */
static inline uint32_t grid_heap_pop(GridHeap *heap)
{
    const GridHeapEntry *entries = heap->entries;
    uint32_t first = (uint32_t)entries[1].tie;
    size_t last = heap->count--;
    size_t gap = 1;
    for (size_t child = 2; child < last; child = 2 * gap) {
        child += grid_heap_before(entries[child + 1], entries[child]);
        grid_heap_put(heap, gap, entries[child]);
        gap = child;
    }
    if (gap < last) {
        grid_heap_sift_up(heap, gap, entries[last]);
    }
    return first;
}
