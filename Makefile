# Each target first installs what it needs and the machine lacks. See README.md.

# The arguments of the demo reach its script as they were typed, dollar signs included.
$(foreach name,FILE LAYER UNIT BOTTOM TOP HEIGHT GEOM SRID TOLERANCE,$(eval override export $(name) := $$(value $(name))))

.PHONY: demo demo-stop install test lint bench
.NOTPARALLEL:

demo install test lint:
	@scripts/$@.sh

demo-stop:
	@scripts/demo.sh stop

bench:
	@bench/run.sh
