//! Which class, type variable or static member a name means at a place in a file.

use super::library::modules::{self, Module};
use super::*;
use crate::source::Span;
use crate::syntax::tree::Import;

/// A place in a source or stub, for looking names up.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub file: FileId,
    pub class: Option<ClassId>,
    pub offset: u32,
}

impl Scope {
    pub fn at(self, span: Span) -> Scope {
        Scope {
            offset: span.start,
            ..self
        }
    }
}

impl Program {
    /// A type variable, or a class as a raw type.
    pub fn type_named(&self, name: Name, scope: Scope) -> Option<Type> {
        for class in scope
            .class
            .into_iter()
            .flat_map(|class| self.nesting(class))
        {
            let Some((_, declaration)) = self.class(class).source() else {
                continue;
            };
            let is_visible = |&local: &ClassId| {
                let placement = self.class(local).source().map(|(_, local)| local.placement);
                matches!(placement, Some(Placement::Local { scope: visible }) if visible.contains(scope.offset))
            };
            if let Some(local) = self
                .declared_in(scope.file, Some(class), name)
                .rev()
                .find(is_visible)
            {
                return Some(Type::raw(local));
            }
            let variable = |parameters: &[tree::TypeParameter], method| {
                let index = parameters
                    .iter()
                    .position(|parameter| parameter.name.name == name)?
                    as u16;
                Some(Type::Variable(TypeVariable {
                    class,
                    method,
                    index,
                }))
            };
            let of_method = |position: usize| {
                let parameters = Some(&declaration.methods[position].type_parameters)
                    .filter(|all| !all.is_empty())?;
                variable(parameters, Some(self.method_at(class, position).index))
            };
            let found = parts::containing(&declaration.methods, |method| method.span, scope.offset)
                .and_then(of_method)
                .or_else(|| variable(&declaration.type_parameters, None))
                .or_else(|| {
                    // A class's members are not in scope in its own header, except in a record's.
                    let in_scope = declaration.body_span.start <= scope.offset
                        || declaration.kind == ClassKind::Record
                        || scope.offset < declaration.name_span.start;
                    self.member_class(class, name)
                        .filter(|_| in_scope)
                        .map(Type::raw)
                });
            if found.is_some() {
                return found;
            }
        }
        self.file_class(scope.file, name).map(Type::raw)
    }

    /// The class that a dotted name means.
    pub fn class_by_path(&self, path: &[Name], scope: Scope) -> Option<ClassId> {
        let (class, rest) = self.leading_class(path, scope)?;
        rest.iter()
            .try_fold(class, |class, &name| self.member_class(class, name))
    }

    /// The first class in a dotted name, and what follows it.
    pub fn leading_class<'p>(
        &self,
        path: &'p [Name],
        scope: Scope,
    ) -> Option<(ClassId, &'p [Name])> {
        let (&first, rest) = path.split_first()?;
        match self.type_named(first, scope) {
            Some(found) => Some((found.class()?, rest)),
            None => self.leading_qualified_class(path),
        }
    }

    /// Like [`Program::leading_class`], for a name that starts with its package.
    pub fn leading_qualified_class<'p>(&self, path: &'p [Name]) -> Option<(ClassId, &'p [Name])> {
        let mut name = path.first()?.to_string();
        path.iter()
            .enumerate()
            .skip(1)
            .take(64)
            .find_map(|(index, part)| {
                name = format!("{name}.{part}");
                Some((self.class_named(&name)?, &path[index + 1..]))
            })
    }

    /// A member class, declared or inherited.
    pub fn member_class(&self, class: ClassId, name: Name) -> Option<ClassId> {
        self.declared_member_class(class, name).or_else(|| {
            self.inherited(class, |ancestor| {
                self.declared_member_class(ancestor, name)
                    .map(|member| (member, self.class(member).flags))
            })
        })
    }

    /// The member classes that a source class declares.
    pub fn declared_member_classes(&self, class: ClassId) -> Vec<ClassId> {
        let inside = self.classes_inside(class).into_iter();
        inside
            .filter(|&other| {
                self.class(other).outer == Some(class) && !self.class(other).is_in_body()
            })
            .collect()
    }

    /// The nearest member that `declared` finds and the class has. One that is not inherited still hides those above it.
    pub(super) fn inherited<T>(
        &self,
        class: ClassId,
        declared: impl Fn(ClassId) -> Option<(T, Flags)>,
    ) -> Option<T> {
        let mut hiding: Vec<ClassId> = Vec::new();
        for &ancestor in self.ancestors(class).iter() {
            match declared(ancestor).filter(|_| {
                !hiding
                    .iter()
                    .any(|&hider| self.is_subclass(hider, ancestor))
            }) {
                Some((member, flags)) if self.is_inherited(flags, ancestor, class) => {
                    return Some(member);
                }
                Some(_) => hiding.push(ancestor),
                None => {}
            }
        }
        None
    }

    /// The classes from which the file imports a static member called `name`, the best first.
    pub fn static_importers(&self, file: FileId, name: Name) -> impl Iterator<Item = ClassId> {
        let imports = || {
            self.unit(file)
                .imports
                .iter()
                .filter(|import| import.is_static)
        };
        let single =
            imports().filter(move |import| !import.on_demand && import.path.last() == Some(&name));
        let paths = single.map(|import| &import.path[..import.path.len() - 1]);
        paths
            .chain(
                imports()
                    .filter(|import| import.on_demand)
                    .map(|import| &import.path[..]),
            )
            .filter_map(|path| self.imported_class(path))
    }

    /// Whether the import names something that we can see.
    pub fn resolves(&self, import: &Import) -> bool {
        let path =
            &import.path[..import.path.len() - usize::from(import.is_static && !import.on_demand)];
        let package = || path.iter().map(Name::as_str).collect::<Vec<_>>().join(".");
        let in_sources = |package: String| {
            self.inputs
                .sources()
                .any(|file| self.unit(file).package == package.as_str())
        };
        match import {
            Import {
                is_module: true, ..
            } => self.module(&package()).is_some(),
            Import {
                on_demand: true,
                is_static: false,
                ..
            } if self.library.has_package(&package().replace('.', "/"))
                || in_sources(package()) =>
            {
                true
            }
            _ => self.imported_class(path).is_some(),
        }
    }

    /// Whether it imports a module that we can see and that is not the JDK's.
    pub fn imports_own_module(&self, import: &Import) -> bool {
        import.is_module
            && self.library.jdk_module(&dotted(import)).is_none()
            && self.resolves(import)
    }

    /// The class that a simple name means in the file, if an imported module supplies it.
    pub fn class_from_module(&self, file: FileId, name: Name) -> Option<ClassId> {
        self.file_class(file, name).filter(|&class| {
            let package = self.class(class).package;
            package != self.unit(file).package
                && self
                    .module_packages(file)
                    .iter()
                    .any(|known| package == *known)
        })
    }

    pub fn imported_class(&self, path: &[Name]) -> Option<ClassId> {
        let (class, rest) = self.leading_qualified_class(path)?;
        rest.iter()
            .try_fold(class, |class, &name| self.member_class(class, name))
    }

    /// Whether a member of `owner` with these flags is a member of its subclass `heir` too.
    pub(super) fn is_inherited(&self, flags: Flags, owner: ClassId, heir: ClassId) -> bool {
        owner == heir
            || flags.has(Flags::PUBLIC | Flags::PROTECTED)
            || (!flags.has(Flags::PRIVATE) && self.class(owner).package == self.class(heir).package)
    }

    fn declared_in(
        &self,
        file: FileId,
        class: Option<ClassId>,
        name: Name,
    ) -> impl DoubleEndedIterator<Item = ClassId> {
        self.files[file.index()]
            .nested
            .get(&(class, name))
            .into_iter()
            .flatten()
            .copied()
    }

    fn declared_member_class(&self, class: ClassId, name: Name) -> Option<ClassId> {
        match &self.class(class).origin {
            // A stub only adds grades, so its names mean the library's classes.
            Origin::Source(file, _) if self.role(*file).is_stub() => {
                self.member_class(self.class_named(&self.class(class).binary_name)?, name)
            }
            Origin::Source(file, _) => self
                .declared_in(*file, Some(class), name)
                .find(|&member| !self.class(member).is_in_body()),
            Origin::Compiled(compiled, _) => {
                let (_, internal) = compiled
                    .member_classes
                    .iter()
                    .find(|(simple, _)| *simple == name)?;
                self.class_named(&internal.replace('/', "."))
            }
        }
    }

    /// What a simple name means outside all classes.
    pub fn file_class(&self, file: FileId, name: Name) -> Option<ClassId> {
        self.note(Read::TypeName(file, name));
        let found = &self.files[file.index()].found;
        if let Some(&class) = found.read().get(&name) {
            return class;
        }
        let class = self.search_file(file, name);
        if self.is_linked() {
            found.write().insert(name, class);
        }
        class
    }

    fn search_file(&self, file: FileId, name: Name) -> Option<ClassId> {
        let unit = self.unit(file);
        if let Some(own) = self
            .declared_in(file, None, name)
            .next()
            .filter(|_| !self.role(file).is_stub())
        {
            return Some(own);
        }
        for import in unit.imports.iter().filter(|import| {
            !import.on_demand && !import.is_module && import.path.last() == Some(&name)
        }) {
            let class = self.imported_class(&import.path);
            // An import of a class that we cannot see still hides the others of its name.
            if class.is_some() || !import.is_static {
                return class;
            }
        }
        let in_package = |package: &str| {
            self.class_named(&if package.is_empty() {
                name.to_string()
            } else {
                format!("{package}.{name}")
            })
        };
        let is_visible = |&class: &ClassId| {
            let class = self.class(class);
            class.flags.has(Flags::PUBLIC | Flags::PROTECTED)
                || (class.package == unit.package && !class.flags.has(Flags::PRIVATE))
        };
        let on_demand = |import: &Import| {
            let package = dotted(import);
            // javac imports inherited member classes only statically.
            let member = if import.is_static {
                Self::member_class
            } else {
                Self::declared_member_class
            };
            in_package(&package).or_else(|| member(self, self.imported_class(&import.path)?, name))
        };
        in_package(&unit.package)
            .or_else(|| {
                unit.imports
                    .iter()
                    .filter(|import| import.on_demand)
                    .filter_map(on_demand)
                    .find(is_visible)
            })
            .or_else(|| in_package("java.lang").filter(is_visible))
            .or_else(|| {
                self.module_packages(file)
                    .iter()
                    .filter_map(|package| in_package(package))
                    .find(is_visible)
            })
    }

    fn module_packages(&self, file: FileId) -> &[String] {
        self.files[file.index()].module_packages.get_or_init(|| {
            let unit = self.unit(file);
            let imported = unit.imports.iter().filter(|import| import.is_module);
            let imported = imported.map(dotted);
            let implicit = unit
                .classes
                .first()
                .filter(|class| class.placement == Placement::Implicit)
                .map(|_| "java.base".to_owned());
            modules::imported_packages(imported.chain(implicit).collect(), &self.library, |name| {
                self.module(name)
            })
        })
    }

    fn module(&self, name: &str) -> Option<Module> {
        let in_sources = || {
            let files = self.inputs.sources().map(|file| self.file(file));
            let declarations = files.filter(|file| file.name.ends_with("module-info.java"));
            declarations
                .filter_map(|file| Module::declared_in(file.text()))
                .find(|module| module.name == name)
        };
        self.library
            .jdk_module(name)
            .or_else(in_sources)
            .or_else(|| self.library.classpath_module(name))
    }
}

fn dotted(import: &Import) -> String {
    import
        .path
        .iter()
        .map(Name::as_str)
        .collect::<Vec<_>>()
        .join(".")
}
