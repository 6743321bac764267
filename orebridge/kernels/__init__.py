"""Backend-neutral building blocks: linear algebra, approximants, lifting and product trees."""
