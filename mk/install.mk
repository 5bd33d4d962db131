# make install [PREFIX=/usr/local] [DESTDIR=DIR]   the command, the library and all that goes with them
# make uninstall                                   the reverse, with the same variables
# make deb                                         a Debian package, in $(BUILD)

PREFIX ?= /usr/local

# Through the environment, where no character of a path needs quoting.
install uninstall: export VEER_PREFIX = $(DESTDIR)$(PREFIX)
install uninstall deb: export VEER_SONAME = $(SONAME)

.PHONY: install uninstall deb
install: $(BUILD)/veer $(BUILD)/libveer.so
	@packaging/install.sh install "$$VEER_PREFIX" $^

uninstall:
	@packaging/install.sh uninstall "$$VEER_PREFIX"

# A package links the system's libraries, so that it gets their updates.
$(BUILD)/packaged/veer: $(BUILD)/src/cli/main.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)

deb: $(BUILD)/packaged/veer $(BUILD)/libveer.so
	@packaging/deb.sh $^ $(BUILD)
