# Each target first installs what it needs and the machine lacks. See README.md.

# The arguments of the demo, the viewer and the package reach their scripts as they were typed, dollar signs included.
arguments := FILE LAYER UNIT BOTTOM TOP HEIGHT STOREY GEOM SRID TOLERANCE ENCODING DECIMAL TOPOLOGY DB LEVEL WITHIN REGISTER OUT
$(foreach name,$(arguments),$(eval override export $(name) := $$(value $(name))))

.PHONY: demo demo-stop viewer install package tools test check lint fuzz bench
.NOTPARALLEL:

demo viewer install package tools test lint fuzz:
	@scripts/$@.sh

check: lint
	@scripts/test.sh --quick

demo-stop:
	@scripts/demo.sh stop

bench:
	@bench/run.sh
