import { getOrCreate } from "../../../base/lazy.js";
import { simpleName } from "../../../engine/config/catalogue.js";
import type { JavaFile, JavaNode } from "./syntax.js";
import { enclosing, partsOf } from "./syntax.js";

/** Annotations by which Spring or Lombok can give a field another value than its initialiser's. */
const INJECTS = /^(Value|Autowired|Resource|Inject|Setter)$/;
const INJECTS_ALL = /^(ConfigurationProperties|Data|Setter)$/;
const CLASSES = /^(Class|Enum|Interface|Record)Declaration$/;

export interface Field {
  readonly declaration: JavaNode;
  readonly declarator: JavaNode;
  /** Whether only its initialiser and the code of this file set it. */
  readonly isOwn: boolean;
  readonly isReassigned: boolean;
}

/** The fields and methods that a Java file declares. */
export class Members {
  readonly methods: readonly JavaNode[];
  readonly #java: JavaFile;
  readonly #fields = new Map<string, Field[]>();
  readonly #byName = new Map<string, JavaNode[]>();

  constructor(java: JavaFile) {
    this.#java = java;
    // The methods of an anonymous class are run with the expression that creates it.
    this.methods = java
      .all("MethodDeclaration")
      .filter((method) => method.getChild("Block") && method.parent?.parent?.name !== "ObjectCreationExpression");
    for (const method of this.methods) getOrCreate(this.#byName, java.nameOf(method), () => []).push(method);
    const assigned = new Set(java.all("AssignmentExpression").map((node) => simpleName(java.text(node.firstChild))));
    for (const declaration of [...java.all("FieldDeclaration"), ...java.all("ConstantDeclaration")]) {
      const modifiers = partsOf(declaration.getChild("Modifiers")).map(({ name }) => name);
      const isFinal = declaration.name === "ConstantDeclaration" || modifiers.includes("final");
      const injected =
        java.annotation(declaration, INJECTS) ?? java.annotation(enclosing(declaration, CLASSES), INJECTS_ALL);
      for (const declarator of declaration.getChildren("VariableDeclarator")) {
        const name = java.nameOf(declarator);
        getOrCreate(this.#fields, name, () => []).push({
          declaration,
          declarator,
          isOwn: isFinal || !injected,
          isReassigned: !isFinal && assigned.has(name),
        });
      }
    }
  }

  /**
   * `owner` is the class that qualifies the name. Without one, the nearest class around `use` that has the field is
   * used.
   */
  field(name: string, use: JavaNode, owner?: string): Field | undefined {
    return this.#nearest(this.#fields.get(name) ?? [], (field) => field.declaration, use, owner)[0];
  }

  /** Undefined unless just one method fits. */
  method(name: string, arity: number, use: JavaNode, owner?: string): JavaNode | undefined {
    const fits = (method: JavaNode) => {
      const parameters = partsOf(method.getChild("FormalParameters"));
      return parameters.at(-1)?.name === "SpreadParameter"
        ? arity >= parameters.length - 1
        : arity === parameters.length;
    };
    const found = this.#nearest((this.#byName.get(name) ?? []).filter(fits), (method) => method, use, owner);
    return found.length === 1 ? found[0] : undefined;
  }

  /** The names that a `@Bean` method gives its bean. None for another method. */
  beanNames(method: JavaNode): string[] {
    const annotation = this.#java.annotation(method, /^Bean$/);
    const named = /^@[\w.]+\(\s*((name|value)\s*=\s*)?\{?\s*"/.test(this.#java.text(annotation))
      ? this.#java.annotationText(annotation)
      : undefined;
    return annotation ? [named?.value ?? this.#java.nameOf(method)] : [];
  }

  /** The `@Bean` method that Spring would inject for a field or parameter, if it is in this file. */
  beanFor(declaration: JavaNode, name: string): JavaNode | undefined {
    const java = this.#java;
    const wanted = java.annotationText(java.annotation(declaration, /^(Qualifier|Resource)$/))?.value;
    const type = simpleName(java.typeOf(declaration));
    const ofType = this.methods.filter(
      (method) =>
        this.beanNames(method).length > 0 && (wanted !== undefined || simpleName(java.typeOf(method)).endsWith(type)),
    );
    const byName = ofType.filter((method) => this.beanNames(method).includes(wanted ?? name));
    // For a Map, Spring gathers all the beans of its value type.
    const found = byName.length > 0 || wanted !== undefined || /^(Map|String|Filter)$/.test(type) ? byName : ofType;
    return found.length === 1 ? found[0] : undefined;
  }

  #nearest<T>(candidates: readonly T[], nodeOf: (item: T) => JavaNode, use: JavaNode, owner: string | undefined): T[] {
    const classOf = (item: T) => enclosing(nodeOf(item), CLASSES);
    if (owner !== undefined) return candidates.filter((item) => this.#java.nameOf(classOf(item)) === simpleName(owner));
    for (let outer = enclosing(use, CLASSES); outer; outer = enclosing(outer, CLASSES)) {
      const found = candidates.filter((item) => classOf(item)?.from === outer?.from);
      if (found.length > 0) return found;
    }
    return [];
  }
}
