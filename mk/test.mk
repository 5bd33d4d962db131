# make test         the unit tests (Criterion) and the tests of the command (bats)
# make unit ONLY=G  the unit tests whose suite/name matches the pattern G, e.g. 'qp/*'

TEST_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(sort $(shell find tests -name '*.c' ! -path 'tests/fuzz/*')))

.PHONY: test unit e2e
test: unit e2e

unit: $(BUILD)/unit-tests
	$< --timeout 120 $(if $(ONLY),--filter '$(ONLY)')

e2e: $(BUILD)/veer $(BUILD)/packaged/veer $(BUILD)/libveer.so
	VEER=$(abspath $<) bats --jobs $$(nproc) --no-parallelize-within-files $(or $(ONLY),tests/e2e)

$(BUILD)/unit-tests: $(TEST_OBJECTS) $(BUILD)/libveer.a
	@$(LINK) -o $@ $^ -lcriterion $(LDLIBS)

$(BUILD)/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	@echo "cc $<"
	@$(COMPILE) -O1 -Itests -Wall -Wextra -c -o $@ $<
