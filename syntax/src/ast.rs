//! Typed views of the tree. Any accessor may find nothing, as the text may be half typed.

mod borrowed;

use crate::SyntaxKind::{self, *};
use crate::TextRange;

pub use crate::parser::operators::{BinaryOperator, UnaryOperator};
pub use borrowed::{Node, Token};

pub trait AstNode<'a>: Copy {
    /// Of a `Node`, or of a `&SyntaxNode`.
    fn cast(node: impl Into<Node<'a>>) -> Option<Self>;

    fn syntax(self) -> Node<'a>;

    fn range(self) -> TextRange {
        self.syntax().text_range()
    }

    fn kind(self) -> SyntaxKind {
        self.syntax().kind()
    }
}

macro_rules! views {
    ($($(#[$doc:meta])* $name:ident: $accepts:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name<'a>(Node<'a>);

        impl<'a> AstNode<'a> for $name<'a> {
            fn cast(node: impl Into<Node<'a>>) -> Option<Self> {
                let (node, accepts): (Node, fn(SyntaxKind) -> bool) = (node.into(), $accepts);
                accepts(node.kind()).then_some(Self(node))
            }

            fn syntax(self) -> Node<'a> {
                self.0
            }
        }
    )*};
}

views! {
    /// A procedure or a block statement.
    Compound: SyntaxKind::is_compound;
    /// The header of a procedure, or a FORWARD declaration or prototype.
    Header: |kind| matches!(kind, Head | Forward);
    Declaration: |kind| kind == SyntaxKind::Declaration;
    Declarator: |kind| kind == SyntaxKind::Declarator;
    /// A `Head`, or a statement that is no compound: the operands that follow its keyword.
    Statement: |kind| kind == Head || (Assignment..=HostCommand).contains(&kind);
    Expression: SyntaxKind::is_expression;
    Arguments: |kind| kind == SyntaxKind::Arguments;
}

/// One part of a compound: `IF a THEN …`, `ELSE …`.
#[derive(Clone, Copy, Debug)]
pub struct Clause<'a> {
    pub head: Statement<'a>,
    pub block: Option<Node<'a>>,
}

impl<'a> Compound<'a> {
    pub fn clauses(self) -> impl Iterator<Item = Clause<'a>> {
        let mut parts = self.0.children().peekable();
        std::iter::from_fn(move || {
            let head = Statement(parts.find(|part| part.kind() == Head)?);
            Some(Clause { head, block: parts.next_if(|next| next.kind() == Block) })
        })
    }

    pub fn closer(self) -> Option<Node<'a>> {
        self.0.last_child_or_token()?.into_node().filter(|child| child.kind() == Closer)
    }

    /// The header, if this is a procedure.
    pub fn header(self) -> Option<Header<'a>> {
        self.0.children().next().filter(|_| self.0.kind() == Procedure).and_then(Header::cast)
    }
}

impl<'a> Clause<'a> {
    pub fn statements(self) -> impl Iterator<Item = Node<'a>> {
        self.block.into_iter().flat_map(Node::children)
    }
}

impl<'a> Header<'a> {
    pub fn name(self) -> Option<Token<'a>> {
        self.0.token(Name)
    }

    pub fn parameters(self) -> Option<Node<'a>> {
        self.0.child(Parameters)
    }

    pub fn outputs(self) -> Option<Node<'a>> {
        self.0.child(Outputs)
    }
}

impl<'a> Declaration<'a> {
    pub fn type_keyword(self) -> Option<Token<'a>> {
        self.0.tokens().find(|token| token.kind().is_type_keyword())
    }

    /// `global`, or a `VAR` that covers every name.
    pub fn modifier(self) -> Option<Token<'a>> {
        self.0.first_token().filter(|token| matches!(token.kind(), GlobalKeyword | VarKeyword))
    }

    pub fn declarators(self) -> impl Iterator<Item = Declarator<'a>> {
        children(self.0)
    }
}

impl<'a> Declarator<'a> {
    pub fn name(self) -> Option<Token<'a>> {
        self.0.token(Name)
    }

    pub fn var_keyword(self) -> Option<Token<'a>> {
        self.0.token(VarKeyword)
    }

    pub fn size(self) -> Option<Arguments<'a>> {
        children(self.0).next()
    }
}

impl<'a> Statement<'a> {
    pub fn keyword(self) -> Option<Token<'a>> {
        self.0.first_token()
    }

    /// The label or routine that it defines, jumps to or starts.
    pub fn name(self) -> Option<Token<'a>> {
        self.0.tokens().filter(|token| token.kind() == Name).nth(usize::from(self.0.kind() == HostCommand))
    }

    /// In order: a target and a value; a condition; a loop's variable and the parts of its range.
    pub fn operands(self) -> impl Iterator<Item = Expression<'a>> {
        children(self.0)
    }

    /// The arguments of `XQ##name(…)`.
    pub fn arguments(self) -> Option<Arguments<'a>> {
        children(self.0).next()
    }
}

impl<'a> Expression<'a> {
    /// A literal's token, or the name of a `NameRef`, `Call` or `Index`.
    pub fn token(self) -> Option<Token<'a>> {
        self.0.children_with_tokens().next()?.into_token()
    }

    pub fn operator(self) -> Option<Token<'a>> {
        self.0.tokens().find(|token| token.kind().is_operator())
    }

    /// The operator of a `Binary`.
    #[inline(always)]
    pub fn binary_operator(self) -> Option<BinaryOperator> {
        BinaryOperator::of(self.operator()?.kind())
    }

    /// The parts of a `Paren`, `Unary`, `Binary` or `Targets`.
    pub fn operands(self) -> impl Iterator<Item = Expression<'a>> {
        children(self.0)
    }

    pub fn arguments(self) -> Option<Arguments<'a>> {
        children(self.0).next()
    }
}

impl<'a> Arguments<'a> {
    pub fn values(self) -> impl Iterator<Item = Expression<'a>> {
        children(self.0)
    }
}

pub fn children<'a, N: AstNode<'a>>(node: Node<'a>) -> impl Iterator<Item = N> {
    node.children().filter_map(N::cast)
}
