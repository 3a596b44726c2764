"""The results folder: `result_files` says what its files hold, and `results_folder` writes them safely."""
