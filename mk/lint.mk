# make test-programs  builds what `make test` runs
# make tidy           clang-tidy on each C file that has changed, or whose headers have, since it
#                     last passed; scripts/lint.sh runs this and the other linters

TIDIED := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(sort $(shell find $(wildcard src tests bench examples) -name '*.c')))
TIDY_FLAGS = $(DEFINES) $(CPPFLAGS) -Itests -Ibench

.PHONY: test-programs tidy
test-programs: $(BUILD)/veer $(BUILD)/libveer.so $(BUILD)/unit-tests
tidy: $(TIDIED)

# The analyser's budget per function is a tenth of its default, which loops over doubles exhaust.
$(BUILD)/tidy/%.ok: %.c .clang-tidy tests/.clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(TIDY_FLAGS) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=22500
	@$(CC) $(TIDY_FLAGS) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@touch $@

-include $(wildcard $(TIDIED:.ok=.d))
