//! How a language gives names their meanings.  The resolver knows a language by these alone.

/// A language's folder gives what differs from [`Rules::PLAIN`].
#[derive(Clone, Copy)]
pub struct Rules {
    pub sharing: Sharing,
    pub libraries: Libraries,
    pub typing: Typing,
    pub receiver: Receiver,
    pub statics: Statics,
    pub protection: Protection,
    pub dots: Dots,
    pub calls: Calls,
    pub arguments: Arguments,
    pub overloading: Overloading,
    pub conversions: Conversions,
    pub member_order: MemberOrder,
    pub extensions: Extensions,
    pub conformance: Conformance,
    /// The builtin type whose members all others have.
    pub root: Option<&'static str>,
    /// The member whose type is searched for the members that a type lacks.
    pub deref: Option<&'static str>,
    /// The method that calling an object calls.
    pub call: Option<&'static str>,
}

/// What a file can name of other files without an import.
#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    Nothing,
    /// What scripts define.  A script is a file whose scope is a namespace with no name.
    Scripts,
    /// What the files of its package define.  That is the module with this path.
    Package(&'static str),
    /// What any file defines at its top, or in a namespace.
    Namespaces,
    /// The same, but little more than what it includes.  Headers have these extensions.
    Headers(&'static str),
}

/// How the names of libraries get into a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Libraries {
    /// By imports that tell where each comes from.
    Traceable,
    /// In ways that no import tells, and their source is seldom on disk.
    Unseen,
}

/// What has the members that code names.
#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    /// A type that the code has declared.
    Nominal,
    /// Whatever is there when it runs, be that an object, a class or a module.
    Duck,
}

/// Whether the members of a type itself can be named through an instance.
#[derive(Clone, Copy, PartialEq)]
pub enum Statics {
    Apart,
    Shared,
}

/// How the code of a type names its own members.
#[derive(Clone, Copy, PartialEq)]
pub enum Receiver {
    /// Through `self` or the like.
    Written,
    /// Bare, the inherited ones too.
    Implied,
}

/// Where a protected member can be named.
#[derive(Clone, Copy, PartialEq)]
pub enum Protection {
    InSubtypes,
    AlsoInPackage,
}

/// What can stand before a dot.
#[derive(Clone, Copy, PartialEq)]
pub enum Dots {
    AfterAnything,
    /// Never a type or a module.
    AfterObjects,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Calls {
    Parenthesized,
    /// To name a function without arguments is to call it.
    Bare,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Arguments {
    Positional,
    /// A call may name a parameter.
    Named,
}

/// What several functions of one name are.
#[derive(Clone, Copy, PartialEq)]
pub enum Overloading {
    None,
    /// The signatures of one function.
    Signatures,
    /// Different functions.  One that fits a call hides those of the bases.
    Hiding,
    /// Different functions, with which those of the bases compete.
    Inherited,
}

/// What an argument can be converted to, other than its bases.
#[derive(Clone, Copy, PartialEq)]
pub enum Conversions {
    /// What is not known here.
    Unknown,
    /// A type that has a constructor for it.  Type arguments count, and are not converted.
    ByConstructor,
    Nothing,
}

/// Which of the bases' members of one name a type has.
#[derive(Clone, Copy, PartialEq)]
pub enum MemberOrder {
    /// That of the first base that has or inherits one.
    DepthFirst,
    Shallowest,
}

/// Which types a file can add members to.
#[derive(Clone, Copy, PartialEq)]
pub enum Extensions {
    None,
    /// Those of its own package.
    InPackage,
    /// Any that it names.
    OfNamedTypes,
    /// Also all types at once, and those that a macro is used on.
    Blanket,
}

/// When a type implements an interface.
#[derive(Clone, Copy, PartialEq)]
pub enum Conformance {
    Declared,
    /// Whenever it has the methods.
    Structural,
}

/// What a method must have in common with one of its name, to override it.
#[derive(Clone, Copy, PartialEq)]
pub enum Overriding {
    ByName,
    ByArity,
    ByParameterTypes,
    ByParameterAndResultTypes,
}

impl Rules {
    pub const PLAIN: Self = Self {
        sharing: Sharing::Nothing,
        libraries: Libraries::Traceable,
        typing: Typing::Nominal,
        receiver: Receiver::Written,
        statics: Statics::Apart,
        protection: Protection::InSubtypes,
        dots: Dots::AfterAnything,
        calls: Calls::Parenthesized,
        arguments: Arguments::Named,
        overloading: Overloading::None,
        conversions: Conversions::Unknown,
        member_order: MemberOrder::DepthFirst,
        extensions: Extensions::None,
        conformance: Conformance::Declared,
        root: None,
        deref: None,
        call: None,
    };

    /// All files share their names, and nothing else is special.
    pub const GLOBAL: Self = Self { sharing: Sharing::Namespaces, ..Self::PLAIN };

    /// A language that is run as it is read, and whose files share their names.
    pub const DYNAMIC: Self = Self { typing: Typing::Duck, ..Self::GLOBAL };

    /// A compiled language with classes, in which any file can extend any type.
    pub const EXTENSIBLE: Self = Self {
        libraries: Libraries::Unseen,
        receiver: Receiver::Implied,
        overloading: Overloading::Hiding,
        extensions: Extensions::Blanket,
        ..Self::GLOBAL
    };

    pub fn overriding(&self) -> Overriding {
        match (self.conformance, self.overloading) {
            (Conformance::Structural, _) => Overriding::ByParameterAndResultTypes,
            (_, Overloading::Inherited) => Overriding::ByParameterTypes,
            (_, Overloading::Hiding) => Overriding::ByArity,
            (_, Overloading::None | Overloading::Signatures) => Overriding::ByName,
        }
    }
}

impl Sharing {
    /// Whether any file can add to a namespace.
    pub fn is_global(self) -> bool {
        matches!(self, Self::Namespaces | Self::Headers(_))
    }

    pub fn has_headers(self) -> bool {
        matches!(self, Self::Headers(_))
    }

    /// The extensions of headers, if there are any.
    pub fn headers(self) -> &'static str {
        if let Self::Headers(extensions) = self { extensions } else { "" }
    }

    pub fn package(self) -> Option<&'static str> {
        if let Self::Package(path) = self { Some(path) } else { None }
    }
}

impl Overloading {
    /// Whether the arguments of a call choose among the functions of a name.
    pub fn chooses(self) -> bool {
        self != Self::None
    }
}
