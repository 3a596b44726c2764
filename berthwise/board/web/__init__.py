"""The board's page. Start at main.js: `store` holds what is shown, and each part draws itself from it."""
