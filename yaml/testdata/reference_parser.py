"""Validates edits with PyYAML, a YAML 1.1 parser, by repeating each edit on its own tree.

A scalar is its 1.1 type and its text, so that 0644 differs from 644, and yes from "yes".
"""
import yaml

RESOLVER = yaml.resolver.Resolver()
MERGE = "tag:yaml.org,2002:merge"


class Node:
    def __init__(self, kind, tag=None, text=None, entries=(), target=None):
        self.kind, self.tag, self.text, self.target = kind, tag, text, target
        self.entries = list(entries)  # [key or None, value]
        self.first = self.last = None  # Lines, if it is in the source.
        self.is_block = False


def load(text):
    events = yaml.parse(text, Loader=yaml.CLoader)
    anchors = {}

    def build(event):
        if isinstance(event, yaml.AliasEvent):
            node = Node("alias", target=anchors[event.anchor])
        elif isinstance(event, yaml.ScalarEvent):
            tag = event.tag or RESOLVER.resolve(yaml.ScalarNode, event.value, event.implicit)
            node = Node("scalar", tag, event.value)
        else:
            node = Node("map" if isinstance(event, yaml.MappingStartEvent) else "seq", event.tag)
            node.is_block = not event.flow_style
        if node.kind != "alias":
            anchors[event.anchor] = node
        node.first = event.start_mark.line
        if node.kind in ("map", "seq"):
            while not isinstance(event := next(events), yaml.CollectionEndEvent):
                one = build(event)
                node.entries.append([one, build(next(events))] if node.kind == "map" else [None, one])
        ends_a_line = event.end_mark.column == 0 and event.end_mark.line > node.first
        node.last = node.entries[-1][1].last if node.is_block else event.end_mark.line - ends_a_line
        return node

    return [build(next(events)) for event in events if isinstance(event, yaml.DocumentStartEvent)]


def resolve(node):
    return node.target or node


def members(node):
    """The entries, with merges worked in where they stand."""
    if node.kind != "map":
        return node.entries
    taken = {resolve(key).text for key, _ in node.entries}
    found = []
    for key, value in node.entries:
        source = resolve(value)
        if key.tag != MERGE or source.kind == "scalar":
            found.append([key, value])
            continue
        for one in [item for _, item in source.entries] if source.kind == "seq" else [source]:
            for entry in members(resolve(one)):
                if entry[0].text not in taken:
                    taken.add(entry[0].text)
                    found.append(entry)
    return found


def copy(node):
    node = resolve(node)
    return Node(node.kind, node.tag, node.text, [[k and copy(k), copy(v)] for k, v in members(node)])


def data(node):
    node = resolve(node)
    if node.kind == "scalar":
        return (node.tag, None if node.tag.endswith(":null") else node.text)
    return (node.kind, node.tag, [(key and data(key), data(value)) for key, value in members(node)])


def find(entries, step):
    if isinstance(step, int):
        return step if step < len(entries) else None
    return next((i for i, (key, _) in enumerate(entries) if resolve(key).text == step), None)


def word(name):
    return Node("scalar", "tag:yaml.org,2002:str", name)


def own(holder, path):
    """The collection at a path. An alias or a merged value on the way becomes a copy."""
    node = holder
    for step in path:
        if (i := find(node.entries, step)) is None:
            key, value = members(node)[find(members(node), step)]
            node.entries.append([copy(key), copy(value)])
            i = -1
        if node.entries[i][1].kind == "alias":
            node.entries[i][1] = copy(node.entries[i][1])
        node = node.entries[i][1]
    return node


def put(holder, path, value):
    parent, step = own(holder, path[:-1]), path[-1]
    if (i := find(parent.entries, step)) is None:
        merged = find(members(parent), step)
        key = word(step) if merged is None else members(parent)[merged][0]
        parent.entries.append([key, value])
    elif parent.entries[i][1].kind == "alias":
        parent.entries[i][1] = value
    else:
        vars(parent.entries[i][1]).update(vars(value))  # Its aliases follow.


def at(node, path):
    for step in path:
        entries = members(resolve(node))
        if (i := find(entries, step)) is None:
            return None
        node = entries[i][1]
    return resolve(node)


def merge(holder, path, value):
    old = at(holder, path)
    if old and old.kind == value.kind == "map" and not value.tag:
        for key, item in value.entries:
            merge(holder, path + [key.text], item)
    elif not old or data(old) != data(value):
        put(holder, path, value)


def apply(holder, edit):
    action, path = edit["action"], edit["path"]
    value = load(edit["value"])[0]
    if action in ("set", "setText"):
        if not at(holder, path) or data(at(holder, path)) != data(value) or action == "setText":
            put(holder, path, value)
    elif action == "merge":
        merge(holder, path, value)
    elif action == "append":
        own(holder, path).entries.append([None, value])
    elif action != "comment":
        entries, step = own(holder, path[:-1]).entries, path[-1]
        if action == "insert" and isinstance(step, int):
            entries.insert(step, [None, value])
        elif action == "insert":
            [(side, name)] = edit["beside"].items()
            entries.insert(find(entries, name) + (side == "after"), [word(step), value])
        elif action == "rename":
            entries[find(entries, step)][0] = word(edit["name"])
        else:
            del entries[find(entries, step)]


def reach(holder, edit):
    """The first and last line that an edit may change, or None if it may only add lines."""
    action, path = edit["action"], edit["path"]
    node, key, parent = holder, None, None
    for depth, step in enumerate(path):
        is_new = action == "insert" and depth == len(path) - 1 and node.is_block
        if is_new and "before" in edit.get("beside", {}):
            step = edit["beside"]["before"]
        if node.kind == "alias" or (i := find(node.entries, step)) is None:
            return None if node.is_block else ((key or node).first, node.last)
        if is_new:
            # A new first key takes over a dash.
            is_item = parent is not holder and key is None
            return (node.first, node.first) if i == 0 and is_item else None
        above = key or node
        parent, (key, node) = node, node.entries[i]
    if action == "append" and node.is_block:
        return None
    if action == "rename":
        return key.first, key.last
    if action in ("delete", "insert") and parent is not holder:
        # Commas move in flow style, and what is emptied gets its brackets on its key's line.
        if not parent.is_block or len(parent.entries) == 1:
            return min(above.first, parent.first) - (above is parent), parent.last
        if node is parent.entries[0][1] and key and action == "delete":
            return key.first, parent.entries[1][0].first  # The next key takes over a dash.
    return (key or node).first - (not key), node.last


def has_unexpected_line_change(before, after, span, edit):
    old, new = before.splitlines(), after.splitlines()
    if edit["action"] == "comment":
        strip = lambda lines: [s for line in lines if (s := line.split("#")[0].rstrip())]
        return strip(old) != strip(new)
    if edit["action"] == "merge" and span:
        # A new last key goes below the comments that trail the mapping.
        rest = (i for i in range(span[1] + 1, len(old)) if old[i].split("#")[0].strip())
        end = next(rest, len(old))
        added = iter(new[span[0]:len(new) - (len(old) - end)])
        if not all(line in added for line in old[span[1] + 1:end]):
            return True
        span = span[0], end - 1
    head = next((i for i, pair in enumerate(zip(old, new)) if pair[0] != pair[1]), len(old))
    first, last = span or (head, head - 1)
    tail = old[last + 1:]
    return old[:max(first, 0)] != new[:max(first, 0)] or tail != new[len(new) - len(tail):]


def validate_edits(text, edits):
    """The first edit that went wrong, and how. Each has the text that it gave."""
    documents = load(text)
    for number, edit in enumerate(edits):
        holder = Node("seq", entries=[[None, one] for one in documents])
        holder.is_block = True
        span = reach(holder, edit)
        apply(holder, edit)
        documents = load(edit["text"])
        if [data(one) for one in documents] != [data(one) for _, one in holder.entries]:
            return {"number": number, "error": "PyYAML reads other data"}
        if has_unexpected_line_change(text, edit["text"], span, edit):
            return {"number": number, "error": f"lines outside {span} changed"}
        text = edit["text"]
    return None
