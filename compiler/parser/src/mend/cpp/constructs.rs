//! What C++ has and MOOT refuses: how each construct looks, and what to write in its place.

/// [`super::pattern`] describes the notation.
pub struct Construct {
    /// It completes "MOOT does not have C++'s ...".
    pub name: &'static str,
    pub instead: &'static str,
    /// The patterns that count anywhere.
    pub anywhere: &'static [&'static str],
    /// Those that count only directly between the braces of a struct.
    pub as_member: &'static [&'static str],
}

const fn anywhere(name: &'static str, patterns: &'static [&'static str], instead: &'static str) -> Construct {
    Construct { name, instead, anywhere: patterns, as_member: &[] }
}

const fn member(name: &'static str, patterns: &'static [&'static str], instead: &'static str) -> Construct {
    Construct { name, instead, anywhere: &[], as_member: patterns }
}

pub const RVALUE_REFERENCES: Construct = anywhere(
    "rvalue references",
    &["$type @&&", "$name <> @&&", "$type +/const @&&", ":: $name @&& $name =/: $rest"],
    "take `T &` to change a value, `const T &` to read it, or `owned T` to take it over",
);

/// Where two match at one token, the earlier wins.
pub const CONSTRUCTS: &[Construct] = &[
    // Templates.
    anywhere(
        "alias templates",
        &["@template <> using $rest"],
        "write the instance itself, such as `Vec<T>`, or name one instance: `using Row = Vec<double>;`",
    ),
    anywhere(
        "concepts",
        &["@template <> concept $rest", "@concept $name = $rest", "() @requires $rest", "@requires () {}"],
        "declare a `protocoltype` with the operations that you need, and take it with `+`",
    ),
    anywhere(
        "templates",
        &["@template < $rest", "@template struct/class/$type $rest"],
        "take `any+`, or declare `parametertype T;` and use `T`; a template itself belongs in a header",
    ),
    anywhere(
        "template lambdas",
        &["[] @< typename/class/auto/$type $name"],
        "give the parameter the type `any+`, and use `typeof` to name what it became",
    ),
    anywhere(
        "`typename`",
        &["@typename $name $rest"],
        "leave the word out, or name the type by a value that has it: `typeof(items[0])`",
    ),
    anywhere(
        "explicit template arguments for its own functions",
        &["@$function <> ("],
        "leave them out: a hole is bound by the arguments or by what the result initialises, as in \
         `Vec<int> v = zeros(3);`",
    ),
    anywhere(
        "parameter packs and folds",
        &[
            "+/-/*/&/&&/||/<</auto/sizeof @...",
            "( @... +/-/*/&/&&/||/<<",
            "$name/) @... )/}/,",
            "$name @... $name )/,",
        ],
        "take the values in braces, as `const T (&items)[N]` does, or take a struct and use `for fields`",
    ),
    // Classes.
    anywhere(
        "declarations of an enum without its members",
        &["@enum class/struct $name ;", "@enum class/struct $name : $name ;"],
        "delete it: the order of declarations does not matter",
    ),
    anywhere(
        "classes",
        &["!enum @class $name $rest"],
        "write a `struct` and functions that take it, or put the class in a header and `#include` that",
    ),
    Construct {
        name: "access specifiers",
        instead: "leave it out: every field and base is public, and a `static` function is private to its file",
        anywhere: &[":/, @public/protected/private $name"],
        as_member: &["@public/protected/private : $rest"],
    },
    Construct {
        name: "virtual functions",
        instead: "declare a `protocoltype` with the operation, define that for each struct, and take the \
                  protocol with `+`",
        anywhere: &[":/, @virtual $name"],
        as_member: &["@virtual $name/~ $rest", "$name $name () @override/final"],
    },
    member(
        "friends",
        &["@friend $name $rest"],
        "define the function outside the struct: every field is public",
    ),
    anywhere(
        "`final`",
        &["struct $name @final {/: $rest"],
        "leave it out: inheritance only copies fields, so there is nothing to override",
    ),
    Construct {
        name: "destructors",
        instead: "define `void drop(T &value)` outside the struct, and declare variables `owned`",
        anywhere: &["$name :: @~ $rest"],
        as_member: &["@~ $name () $rest"],
    },
    Construct {
        name: "constructors",
        instead: "initialise with braces, as in `Point p = {1, 2};`, or write a function that returns the struct",
        anywhere: &["$name :: @$again () {/:/= $rest"],
        as_member: &["@explicit $name $rest", "@$tag () {/:/;/=/noexcept $rest"],
    },
    anywhere(
        "`new` and `delete`",
        &[
            "operator @new/delete $rest",
            "@new $name/:: $rest",
            "@delete $name/[/* $rest",
            "@new () $name $rest",
        ],
        "keep the values in an `owned Vec<T>`, or call `malloc` and `free`",
    ),
    anywhere(
        "user-defined literals",
        &["@operator \"\" $rest", "@$number_with_suffix", "$quoted @$suffix"],
        "call a function, as in `metres(12)` or `string(\"text\")`",
    ),
    anywhere(
        "conversion operators",
        &["@operator $name $rest"],
        "write a function with a name, such as `double to_double(Metres m)`, and call it",
    ),
    anywhere(
        "`<=>`",
        &["@<= $touching >"],
        "define or use `<` and `==`, which are all that the containers and algorithms need",
    ),
    anywhere(
        "defaulted and deleted functions",
        &["() = @default/delete ;", "$name () = @default/delete ;", "operator $any () = @default/delete ;"],
        "write the function's body, or leave the function out; `for fields` visits every field",
    ),
    Construct {
        name: "member functions",
        instead: "write a function outside the struct that takes it first, such as `double area(const Circle &c)`",
        anywhere: &["$type $name :: @$name () {/const/noexcept $rest", "$name :: @operator $rest"],
        as_member: &[
            "@operator $any !; !, $rest",
            "@$name () {/noexcept/-> $rest",
            "@$name () const {/;/=/noexcept/override/-> $rest",
            "static $type @$name () $rest",
        ],
    },
    anywhere(
        "`this`",
        &["[/, @this ]/,", "[/, * @this ]/,", "@this ->", "return * @this"],
        "take the struct as a parameter with another name, such as `self`",
    ),
    member(
        "static members",
        &["@static $rest"],
        "declare a global or a function outside the struct; `static` keeps that to its file",
    ),
    member(
        "`mutable` fields",
        &["@mutable $name $rest"],
        "leave the word out, and take the struct without `const`",
    ),
    Construct {
        name: "names inside a struct",
        instead: "declare the type or the constant outside the struct, and use its name alone",
        anywhere: &["@$struct :: $name"],
        as_member: &["@using/typedef $name $rest"],
    },
    member(
        "default member initialisers",
        &["@$name =", "@$name [] =", "$type @$name {"],
        "braces zero the fields that they leave out; for other values, write a function that returns the struct",
    ),
    anywhere(
        "pointers to members",
        &["$name @:: *", "@./-> $touching * $name"],
        "pass a lambda that picks the field: `[](Point &p) -> double & { return p.x; }`",
    ),
    // Namespaces and modules.
    anywhere(
        "`using namespace`",
        &["@using namespace $rest"],
        "write a header's names in full, as in `std::vector<int>`, or name a type: `using Ints = std::vector<int>;`",
    ),
    anywhere("`using enum`", &["@using enum $rest"], "write each member in full, or declare a plain `enum`"),
    anywhere(
        "using-declarations",
        &["@using $name :: $rest", "@using :: $rest"],
        "write the name in full where it is used, or name a type: `using Text = std::string;`",
    ),
    anywhere(
        "namespaces",
        &["@namespace {/:: $rest", "@namespace $name {/::/= $rest"],
        "leave it out: functions overload by their parameters, and `static` keeps a name to its file",
    ),
    anywhere(
        "modules",
        &["export @module/import $name $rest", "@import $name/$quoted ;/.", "@import <> ;"],
        "write `#include`; the files of one program see one another without it",
    ),
    // Functions.
    anywhere(
        "exceptions",
        &["@try {} catch () $rest", "@try {}", "@catch () {}", "@throw $name/$quoted/$number/(/::/; $rest"],
        "return a status, and clean up with `defer` or `owned`",
    ),
    anywhere(
        "`noexcept`",
        &[") @noexcept", "@noexcept ("],
        "leave it out: MOOT's functions throw nothing themselves",
    ),
    anywhere(
        "trailing return types, except on lambdas",
        &["auto $name () @-> $rest", "auto operator $any () @-> $rest"],
        "put the type before the function's name, or write `any+` there to have it inferred",
    ),
    anywhere(
        "`constexpr` lambdas",
        &["[] () @constexpr"],
        "leave the word out, or write a `constexpr` function if a constant needs it",
    ),
    anywhere("`consteval` and `constinit`", &["@consteval/constinit $name $rest"], "write `constexpr`"),
    anywhere(
        "coroutines",
        &["@co_await/co_yield/co_return $name/$number/$quoted $rest", "@co_return ;"],
        "keep the state in a struct with `FIRST`, `DONE`, `NEXT` and `DATA`, or call a lambda with each value",
    ),
    // Declarations and expressions.
    RVALUE_REFERENCES,
    anywhere(
        "structured bindings",
        &[
            "auto @[ $name $rest",
            "auto &/&& @[ $name $rest",
            "any + @[ $name $rest",
            "any + & @[ $name $rest",
        ],
        "give the whole value one name, and use its fields: `entry.key` and `entry.value`",
    ),
    anywhere("`decltype`", &["@decltype () $rest"], "write `typeof(x)`, or `any+` to have a type inferred"),
    anywhere(
        "`typeid`",
        &["@typeid ("],
        "write overloads, or ask at compile time: `if constexpr (typeof(x) subsumed by Shape)`",
    ),
    anywhere(
        "loops over a list in braces",
        &["$name : @{} )"],
        "put the values in an array, and loop over that",
    ),
    anywhere(
        "range loops that start with a statement",
        &["@for ( $statement $type $name :", "@for ( $statement $type &/+/* $name :"],
        "write the statement before the loop",
    ),
    anywhere(
        "braces after a built-in type",
        &["=/(/,/return @$primitive {"],
        "write a cast, as in `(double)n`",
    ),
    anywhere(
        "raw strings",
        &["@R/LR/uR/UR/u8R $raw"],
        "write an ordinary string with `\\\"`, `\\\\` and `\\n`; strings on neighbouring lines are joined",
    ),
];
