// Pictures: a new one becomes a figure, with a caption and a text alternative.

import { NodeSelection } from "prosemirror-state";
import { addBlock, newID } from "./commands.js";
import { ask, checkbox, field } from "./dialog.js";
import { attribute, schema, withAttribute } from "./schema.js";
import { escape } from "./write.js";

/**
 * Adds a picture, or changes the one that is selected.
 * @param {import("prosemirror-view").EditorView} view
 * @param {import("./index.js").Host} host
 * @param {FileList} [files] that were pasted or dropped
 */
export function editPicture(view, host, files) {
  const { selection } = view.state;
  const selected = selection instanceof NodeSelection && selection.node.type === schema.nodes.image ? selection.node : undefined;
  const alt = selected && attribute(selected, "alt");
  const fields = field(selected ? "Another file" : "File", `<input type="file" name="file" accept="image/*"${selected ? "" : " required"}>`) +
    field("Text alternative", `<input name="alt" value="${escape(alt ?? "")}" dir="auto">`, "What the picture shows, for those who cannot see it.") +
    checkbox("It is only decoration", "decoration", alt === "") + (selected ? "" : field("Caption", '<input name="caption" dir="auto">'));
  const form = ask(view, "Picture", fields, async () => {
    const text = form.decoration.checked ? "" : form.alt.value.trim();
    if (!text && !form.decoration.checked) throw new Error("Give a text alternative, or say that the picture is only decoration.");
    const src = form.file.files[0] && (await host.addPicture(form.file.files[0]));
    if (!selected) {
      const caption = form.caption.value.trim() && `<figcaption>${escape(form.caption.value.trim())}</figcaption>`;
      return view.dispatch(addBlock(view.state, `<figure id="${newID()}"><img src="${src}" alt="${escape(text)}"/>${caption}</figure>`));
    }
    let attributes = withAttribute(selected.attrs.attributes, "alt", text);
    if (src) attributes = withAttribute(attributes, "src", src).filter(([name]) => !/^(srcset|sizes|height|data-media-type)$/.test(name));
    view.dispatch(view.state.tr.setNodeAttribute(view.state.selection.from, "attributes", attributes));
  });
  if (files) form.file.files = files;
}
