//! The tree of a prefix code, drawn in the terminal and as SVG.
//!
//! Both drawings lie on their side, with the root at the left, so that names of any length fit.

use num_bigint::BigInt;
use unicode_width::UnicodeWidthStr;

pub struct Leaf<'a> {
    pub name: &'a str,
    pub word: &'a str,
    pub weight: &'a BigInt,
}

pub struct Node {
    /// The weight, and for a leaf its name and word too.
    label: String,
    /// Each with the bit that leads to it.
    children: Vec<(char, Node)>,
}

impl Node {
    /// The words must be prefix-free.
    pub fn new(mut leaves: Vec<Leaf>, weigh: &dyn Fn(&BigInt) -> String) -> Self {
        leaves.sort_by_key(|leaf| leaf.word);
        Self::at_depth(&leaves, 0, weigh)
    }

    pub fn leaf(label: String) -> Self {
        Node { label, children: Vec::new() }
    }

    pub fn fork(label: String, [zero, one]: [Node; 2]) -> Self {
        Node { label, children: vec![('0', zero), ('1', one)] }
    }

    fn at_depth(leaves: &[Leaf], depth: usize, weigh: &dyn Fn(&BigInt) -> String) -> Self {
        let weight = weigh(&leaves.iter().map(|leaf| leaf.weight).sum());
        if let [Leaf { name, word, .. }] = leaves
            && word.len() == depth
        {
            return Node::leaf(format!("{name} ({weight}) {word}"));
        }
        let bit = |leaf: &Leaf| char::from(leaf.word.as_bytes()[depth]);
        let child = |group: &[Leaf]| (bit(&group[0]), Self::at_depth(group, depth + 1, weigh));
        let children = leaves.chunk_by(|a, b| bit(a) == bit(b)).map(child).collect();
        Node { label: format!("({weight})"), children }
    }

    pub fn to_text(&self) -> String {
        let mut text = String::new();
        self.write_lines("", &mut text);
        text
    }

    fn write_lines(&self, indent: &str, text: &mut String) {
        text.extend([&self.label, "\n"]);
        for ((bit, child), number) in self.children.iter().zip(1..) {
            let (corner, below) =
                if number < self.children.len() { ('├', '│') } else { ('└', ' ') };
            *text += &format!("{indent}{corner}─{bit} ");
            child.write_lines(&format!("{indent}{below}   "), text);
        }
    }

    fn widest_inner_label(&self) -> usize {
        let below = self.children.iter().map(|(_, child)| child.widest_inner_label()).max();
        below.map_or(0, |below| below.max(self.label.width()))
    }
}

/// The trees one below the other, each under its caption unless that is empty.
pub fn to_svg(trees: &[(String, Node)]) -> String {
    let widest = trees.iter().map(|(_, tree)| tree.widest_inner_label()).max().unwrap_or(0);
    let column = widest * CHARACTER + EDGE;
    let mut canvas = Canvas { shapes: String::new(), column, width: 0, height: MARGIN };
    for (caption, tree) in trees {
        if !caption.is_empty() {
            canvas.caption(caption);
        }
        canvas.draw(tree, MARGIN);
    }
    let (width, height) = (canvas.width + MARGIN, canvas.height + MARGIN);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"monospace\" font-size=\"14\" \
         text-anchor=\"middle\">\n<title>Code tree</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        canvas.shapes
    )
}

// The picture's measures, in pixels, for a monospace font of 14.
const CHARACTER: usize = 9;
const BOX_HEIGHT: usize = 24;
const ROW: usize = 36;
const EDGE: usize = 64;
const MARGIN: usize = 12;

struct Canvas {
    shapes: String,
    /// From one level of the tree to the next.
    column: usize,
    width: usize,
    height: usize,
}

impl Canvas {
    /// Gives each leaf the next row, and puts each parent midway between its children. Returns the
    /// height of the node's centre.
    fn draw(&mut self, node: &Node, left: usize) -> usize {
        let next = left + self.column;
        let centres: Vec<usize> = node.children.iter().map(|(_, c)| self.draw(c, next)).collect();
        let (y, fill) = if centres.is_empty() {
            self.height += ROW;
            (self.height - ROW / 2, "#dbeafe")
        } else {
            (centres.iter().sum::<usize>() / centres.len(), "#f3f4f6")
        };
        let width = (node.label.width() + 1) * CHARACTER;
        let (right, fork) = (left + width, next - EDGE / 2);
        self.width = self.width.max(right);
        for (&(bit, _), child_y) in node.children.iter().zip(centres) {
            self.shapes += &format!(
                "<path d=\"M{right} {y}H{fork}V{child_y}H{next}\" fill=\"none\" stroke=\"#444\"/>\n"
            );
            self.text(next - EDGE / 4, child_y - 4, &bit.to_string());
        }
        self.shapes += &format!(
            "<rect x=\"{left}\" y=\"{}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" rx=\"6\" \
             fill=\"{fill}\" stroke=\"#444\"/>\n",
            y - BOX_HEIGHT / 2
        );
        self.text(left + width / 2, y + 5, &node.label);
        y
    }

    fn caption(&mut self, text: &str) {
        self.height += ROW;
        self.width = self.width.max(MARGIN + text.width() * CHARACTER);
        self.shapes += "<g text-anchor=\"start\" font-weight=\"bold\">";
        self.text(MARGIN, self.height - ROW / 4, text);
        self.shapes += "</g>\n";
    }

    fn text(&mut self, x: usize, y: usize, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.shapes += &format!("<text x=\"{x}\" y=\"{y}\">{text}</text>\n");
    }
}
