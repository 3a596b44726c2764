"""The rules that decide which ship takes which berth."""
