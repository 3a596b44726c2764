"""The front's searches on quays, which work as their namesakes in `api` do. The problem's types are there."""

from optimizer.quays.bounded_search import solve as search_with_bound
from optimizer.quays.solving import prepare_search
from optimizer.quays.solving import solve as search

__all__ = ["prepare_search", "search", "search_with_bound"]
