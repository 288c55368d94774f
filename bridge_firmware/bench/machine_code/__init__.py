"""Running the firmware's viper loops as the chips would: their machine code, under QEMU."""
