# `make` builds build/veer and build/libveer.so, and installs nothing. More targets are in mk/.
#
#   BUILD=DIR       where everything built goes (default build)
#   SANITIZE=LIST   build with -fsanitize=LIST, e.g. address,undefined
#   WERROR=1        warnings are errors
#   STATIC=         link every library dynamically

VERSION := 0.2.0
BUILD ?= build
CFLAGS ?= -O3 -g

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings $(if $(WERROR),-Werror)
SANITIZER := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -O1)
DEFINES := -std=c11 -D_XOPEN_SOURCE=700 -DVEER_VERSION='"$(VERSION)"' -Isrc -Iinclude

# Results must not depend on the instruction set, so products and sums are never fused.
ARITHMETIC := -ffp-contract=off -fno-math-errno -fno-trapping-math
# The same objects make the command and libveer.so. Hidden names are called and inlined directly.
SHAREABLE := -fPIC -fvisibility=hidden
COMPILE = $(CC) $(DEFINES) $(CPPFLAGS) $(CFLAGS) $(ARITHMETIC) $(SHAREABLE) $(SANITIZER) -pthread \
	-MMD -MP
LINK = $(CC) $(CFLAGS) $(SANITIZER) $(LDFLAGS) -pthread
LDLIBS += -lgsl -lgslcblas -lcjson -lcsv -lexpat -ldl -lm

# Loading GSL takes about as long as a run, so it is linked in where its archive is installed.
STATIC ?= -lgsl -lgslcblas -lcsv
QUICK_LIBS = -Wl,-Bstatic $(STATIC) -Wl,-Bdynamic $(filter-out $(STATIC),$(LDLIBS))

SOURCES := $(sort $(shell find src -name '*.c'))
EMBEDDED := $(sort $(shell find scenarios configs -name '*.json') $(wildcard src/report/page/assets/*))
LIB_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out src/cli/main.c,$(SOURCES))) \
	$(BUILD)/embedded.o

.DELETE_ON_ERROR:
.PHONY: all clean FORCE
all: $(BUILD)/veer $(BUILD)/libveer.so

# From the objects, because an archive would hide a name that is defined twice.
$(BUILD)/veer: $(BUILD)/src/cli/main.o $(LIB_OBJECTS) $(BUILD)/files.list
	@echo "link $@"
	@$(LINK) -o $@ $(filter %.o,$^) $(QUICK_LIBS) 2>/dev/null || \
		$(LINK) -o $@ $(filter %.o,$^) $(LDLIBS)

$(BUILD)/libveer.a: $(LIB_OBJECTS) $(BUILD)/files.list
	@rm -f $@
	@$(AR) rcs $@ $(LIB_OBJECTS)

# The number changes only if a built program would stop working. The archive gives what is needed.
SONAME := libveer.so.0
$(BUILD)/libveer.so: $(filter $(BUILD)/src/library/%,$(LIB_OBJECTS)) $(BUILD)/libveer.a \
		packaging/libveer.map
	@echo "link $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME),--version-script,$(filter %.map,$^) \
		$(if $(SANITIZE),,-z defs) -o $@ $(filter %.o %.a,$^) $(LDLIBS)
	@ln -sf libveer.so $(BUILD)/$(SONAME)

$(BUILD)/src/%.o: src/%.c
	@mkdir -p $(@D)
	@echo "cc $<"
	@$(COMPILE) $(WARNINGS) -c -o $@ $<

# Rewritten only when a file is added or removed, so that what depends on the set is rebuilt.
$(BUILD)/files.list: FORCE
	@mkdir -p $(@D)
	@echo $(SOURCES) $(EMBEDDED) | cmp -s - $@ || echo $(SOURCES) $(EMBEDDED) > $@

# Likewise for the version, which reaches the code as a flag.
$(BUILD)/version: FORCE
	@mkdir -p $(@D)
	@echo $(VERSION) | cmp -s - $@ || echo $(VERSION) > $@

$(patsubst %.c,$(BUILD)/%.o,$(shell grep -l VEER_VERSION $(SOURCES))): $(BUILD)/version

# And for the flags that all objects must agree on.
$(BUILD)/flags: FORCE
	@mkdir -p $(@D)
	@echo $(ARITHMETIC) $(SHAREABLE) | cmp -s - $@ || echo $(ARITHMETIC) $(SHAREABLE) > $@

$(LIB_OBJECTS): $(BUILD)/flags

$(BUILD)/embedded.c: scripts/embed.sh $(EMBEDDED) $(BUILD)/files.list
	@scripts/embed.sh $(EMBEDDED) > $@

$(BUILD)/embedded.o: $(BUILD)/embedded.c
	@$(COMPILE) -c -o $@ $<

clean:
	rm -rf $(BUILD)

include $(wildcard mk/*.mk)
-include $(shell find $(BUILD)/src $(BUILD)/tests $(BUILD)/bench -name '*.d' 2>/dev/null)
