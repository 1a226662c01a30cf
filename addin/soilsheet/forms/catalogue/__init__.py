"""The definitions of the forms. A module here with a `forms(system)` function adds its forms to the product."""
