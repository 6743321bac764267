"""The public operator class: thin methods over the algorithms of the layers below."""
