"""A solution for people: text, HTML, data frames and pictures, all made from one `Plan`."""
