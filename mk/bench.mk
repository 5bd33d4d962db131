# make bench [ONLY='SECTION...']   the speed benchmarks; bench/main.c lists the sections

BENCH_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard bench/*.c))

.PHONY: bench
bench: $(BUILD)/veer-bench $(BUILD)/veer
	@VEER=$(abspath $(BUILD)/veer) $< $(ONLY)

$(BUILD)/veer-bench: $(BENCH_OBJECTS) $(BUILD)/libveer.a
	@$(LINK) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LDLIBS)

$(BUILD)/bench/%.o: bench/%.c
	@mkdir -p $(@D)
	@echo "cc $<"
	@$(COMPILE) -Wall -Wextra -c -o $@ $<

# frenet's kernels once more with no vector instructions, to measure what those gain.
$(BUILD)/veer-bench: $(BUILD)/bench/frenet_scalar.o
$(BUILD)/bench/frenet_scalar.o: src/planners/frenet/kernel.c
	@mkdir -p $(@D)
	@$(COMPILE) -fno-tree-vectorize -fno-tree-slp-vectorize \
		-Dfrenet_kernels=frenet_scalar_kernels -c -o $@ $<

# Likewise mppi's.
$(BUILD)/veer-bench: $(BUILD)/bench/mppi_scalar.o
$(BUILD)/bench/mppi_scalar.o: src/planners/mppi/kernel.c
	@mkdir -p $(@D)
	@$(COMPILE) -fno-tree-vectorize -fno-tree-slp-vectorize \
		-Dmppi_kernel=mppi_scalar_kernel -c -o $@ $<
