"""What only small boards need: those without PSRAM, whose Python heap has about 120 kB.

The rest of the firmware calls this package whichever board it runs on. With PSRAM every feature is
listed, every request for memory is granted, and no module is ever dropped.

- `table` says which layouts and features a board runs, and `features` answers for the running one.
- `needs`, `rows`, `stored_row`, `taking_row` and `deferring` hold a change of layout to that table.
- `heap` is asked before a large allocation or an import.
- `late` drops code that is not in use, and `start_up` drops code that has done its work.
- `bytecode_effects` runs the built-in effects where there is no room for their machine code.
"""
