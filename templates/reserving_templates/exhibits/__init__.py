"""The kit that sheets are made with: blocks, layout, style, charts and the xlsx file."""
