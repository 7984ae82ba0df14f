"""The search for an order history: depots and leases for all dates, and routes for each."""
