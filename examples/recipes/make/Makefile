# Builds `program` from every .stal file in this folder.
STAL ?= stal
OBJECTS := $(patsubst %.stal,%.o,$(wildcard *.stal))

# A linker matches only names, so the types are checked across the objects first.
program: $(OBJECTS) libstal_rt.a
	$(STAL) check --link $(OBJECTS)
	$(CC) $(LDFLAGS) $^ $(LDLIBS) -o $@

%.o: %.stal
	$(STAL) asm -g $< -o $@

libstal_rt.a:
	$(STAL) runtime -o $@
