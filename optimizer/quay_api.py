"""The front's searches on quays, which work as their namesakes in `api` do. The problem's types are there."""

from optimizer.quays.bound.relaxation import lower_bound
from optimizer.quays.bounded_search import prepare
from optimizer.quays.bounded_search import solve as search_with_bound
from optimizer.quays.solving import prepare_search
from optimizer.quays.solving import solve as search

__all__ = ["lower_bound", "prepare", "prepare_search", "search", "search_with_bound"]
