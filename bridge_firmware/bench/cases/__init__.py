"""The inputs on which each viper loop is compared and counted."""
