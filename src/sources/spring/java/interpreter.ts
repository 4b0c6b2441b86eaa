// Interprets one Java file as far as its values can be known statically. An unknown value becomes a placeholder
// (`HOLE`).

import { Budget } from "../../../base/budget.js";
import { once } from "../../../base/lazy.js";
import { LIMITS } from "../../../base/limits.js";
import type { Environment } from "../../../engine/config/context.js";
import { fillPlaceholders, joinTexts, textAt } from "../text.js";
import type { Call } from "./library.js";
import { appended, callOn, callStatic, construct, markEscaped } from "./library.js";
import type { Field, Members } from "./members.js";
import { Scope } from "./scope.js";
import type { JavaFile, JavaNode } from "./syntax.js";
import { partsOf, within } from "./syntax.js";
import type { JavaValue, Stretch } from "./values.js";
import { JavaObject, textOf, textValue } from "./values.js";

const LOOPS = /^(For|EnhancedFor|While|Do)Statement$/;
/** Methods that read their arguments without changing them. */
const HARMLESS =
  /^(print(ln|f)?|trace|debug|info|warn|error|log|toJSONString|toJson(Str(ing)?)?|writeValueAsString|toString|valueOf|is\w+|notNull|notEmpty|requireNonNull|size)$/;
const MAX_DEPTH = 40;

export class Interpreter {
  /** Every object that was made or met, in order. */
  readonly objects: JavaObject[] = [];
  readonly #java: JavaFile;
  readonly #members: Members;
  readonly #env: Environment;
  readonly #budget = new Budget(LIMITS.analysisSteps / 20);
  readonly #always: Stretch = Symbol();
  /** Both caches are keyed by source offset, so that a `@Bean` method runs only once. */
  readonly #fields = new Map<number, JavaValue>();
  readonly #beans = new Map<number, JavaValue>();
  readonly #running: number[] = [];
  readonly #ran = new Set<number>();
  /** A map can be changed through its views, such as `keySet()`, and we do not track those. */
  readonly #mayChangeViews = once(() =>
    this.#java
      .all("MethodName")
      .some((name) => /^(setValue|remove(If|All)?|retainAll|clear)$/.test(this.#java.text(name))),
  );
  #stretch = this.#always;

  constructor(java: JavaFile, members: Members, env: Environment) {
    this.#java = java;
    this.#members = members;
    this.#env = env;
  }

  hasRun(method: JavaNode): boolean {
    return this.#ran.has(method.from);
  }

  /** Runs a method, constructor or initialiser as Spring would, or with `certain` false as one that may never be called. */
  run(declaration: JavaNode, certain = true): JavaValue {
    const go = () => this.#invoke(declaration, undefined, declaration.from);
    return certain ? go() : this.#maybe(go);
  }

  #invoke(method: JavaNode, args: readonly JavaValue[] | undefined, start: number): JavaValue {
    const java = this.#java;
    const isBean = this.#members.beanNames(method).length > 0;
    const made = this.#beans.get(method.from);
    if (made) return made;
    if (this.#running.includes(method.from) || this.#running.length > MAX_DEPTH) return this.#escape(args ?? [], start);
    const outer = this.#stretch;
    if (isBean) this.#stretch = this.#always;
    this.#running.push(method.from);
    this.#ran.add(method.from);
    const scope = new Scope({ stretch: this.#stretch, returned: [], finished: false });
    for (const [i, parameter] of partsOf(method.getChild("FormalParameters")).entries()) {
      const name = java.nameOf(parameter.getChild("VariableDeclarator") ?? parameter);
      const rest = args?.slice(i);
      const spread: JavaValue | undefined =
        parameter.name === "SpreadParameter" && rest && rest[0]?.kind !== "list" && rest[0]?.kind !== "object"
          ? { kind: "list", items: rest, stretch: this.#stretch }
          : undefined;
      scope.declare(name, spread ?? rest?.[0] ?? this.#injected(parameter, name, isBean), this.#stretch);
    }
    const result = this.#body(
      method.name === "Block" ? method : (method.getChild("Block") ?? method.getChild("ConstructorBody")),
      scope,
      start,
    );
    this.#running.pop();
    this.#stretch = outer;
    if (isBean) this.#beans.set(method.from, result);
    if (isBean && result.kind === "object") {
      result.beanStart ??= java.annotation(method, /^Bean$/)?.from;
      result.type ||= java.typeOf(method);
    }
    return result;
  }

  /** The value that a block returns, or that an expression evaluates to. */
  #body(body: JavaNode | null | undefined, scope: Scope, start: number): JavaValue {
    if (body && !/^(Block|ConstructorBody)$/.test(body.name)) return this.#value(body, scope);
    const outer = this.#stretch;
    for (const statement of partsOf(body)) this.#execute(statement, scope);
    this.#stretch = outer;
    const [first, ...others] = scope.frame.returned;
    return first && others.every((other) => other === first) ? first : this.#unknown(start);
  }

  #injected(declaration: JavaNode, name: string, bySpring: boolean): JavaValue {
    const java = this.#java;
    const placeholder = java.annotationText(java.annotation(declaration, /^Value$/));
    if (placeholder) return textValue(fillPlaceholders(placeholder, this.#env));
    const bean = bySpring ? this.#members.beanFor(declaration, name) : undefined;
    if (bean) return this.#invoke(bean, undefined, declaration.from);
    const value = this.#unknown(declaration.from, java.typeOf(declaration));
    if (bySpring) value.beanStart = declaration.from;
    return value;
  }

  #unknown(start: number, type = ""): JavaObject {
    const value = new JavaObject(type, start, this.#stretch, false);
    this.objects.push(value);
    return value;
  }

  #escape(values: readonly JavaValue[], start: number): JavaValue {
    for (const value of values) {
      if (value.kind === "lambda") this.#maybe(() => value.call([]));
      else markEscaped(value, start);
    }
    return this.#unknown(start);
  }

  /** Runs code that may not run, or may run many times. */
  #maybe<T>(run: () => T): T {
    const outer = this.#stretch;
    this.#stretch = Symbol();
    const result = run();
    this.#stretch = outer;
    return result;
  }

  #execute(node: JavaNode, scope: Scope): void {
    const { frame } = scope;
    if (frame.finished) return;
    this.#budget.spend(1);
    const parts = partsOf(node);
    const returns = frame.returned.length;
    const runAll = (nodes: readonly JavaNode[], inner = scope.inner()) => {
      for (const each of nodes) this.#execute(each, inner);
    };
    if (node.name === "LocalVariableDeclaration") {
      for (const declarator of node.getChildren("VariableDeclarator")) {
        const [, , initialiser] = partsOf(declarator);
        scope.declare(
          this.#java.nameOf(declarator),
          initialiser ? this.#value(initialiser, scope) : this.#unknown(declarator.from),
          this.#stretch,
        );
      }
    } else if (node.name === "ReturnStatement") {
      frame.returned.push(parts[1] ? this.#value(parts[1], scope) : this.#unknown(node.from));
      frame.finished = this.#stretch === frame.stretch;
    } else if (
      node.name === "Block" ||
      node.name === "ExpressionStatement" ||
      (node.name === "TryStatement" && !node.getChild("CatchClause"))
    )
      runAll(parts);
    else if (node.name === "IfStatement") this.#if(parts, scope);
    else if (LOOPS.test(node.name)) this.#loop(node, scope);
    else if (/(Statement|Clause|SwitchBlock|SwitchRule)$/.test(node.name)) {
      for (const part of parts) this.#maybe(() => runAll([part], scope));
    } else if (/Expression|Invocation|MethodReference/.test(node.name)) this.#value(node, scope);
    // The code after a conditional return is itself conditional.
    if (frame.returned.length > returns && !frame.finished) this.#stretch = Symbol();
  }

  #if([, condition, then, , otherwise]: readonly JavaNode[], scope: Scope): void {
    const known = condition && textOf(this.#value(condition, scope), 0).value;
    for (const [branch, when] of [
      [then, "true"],
      [otherwise, "false"],
    ] as const) {
      if (branch && known === when) this.#execute(branch, scope);
      else if (branch && known !== "true" && known !== "false") this.#maybe(() => this.#execute(branch, scope));
    }
  }

  /** A loop over a list literal is unrolled item by item. */
  #loop(node: JavaNode, outer: Scope): void {
    const java = this.#java;
    const scope = outer.inner();
    const spec = node.name === "EnhancedForStatement" ? node.getChild("ForSpec") : null;
    const source = spec ? this.#value(partsOf(spec).at(-1) as JavaNode, scope) : undefined;
    const jumps = ["BreakStatement", "ContinueStatement", "ReturnStatement"].some(
      (kind) => within(node, java.all(kind)).length > 0,
    );
    const items = source?.kind === "list" && !jumps ? source.items : undefined;
    const pass = (item: JavaValue) => {
      if (spec) scope.declare(java.nameOf(spec), item, this.#stretch);
      for (const part of spec
        ? partsOf(node).slice(-1)
        : partsOf(node).flatMap((each) => (each.name === "ForSpec" ? partsOf(each) : each))) {
        this.#execute(part, scope);
        if (part.name === "LocalVariableDeclaration")
          for (const one of part.getChildren("VariableDeclarator"))
            scope.declare(java.nameOf(one), this.#unknown(one.from), this.#stretch);
      }
    };
    if (items) for (const item of items) pass(item);
    // Run the body twice, so that the second pass sees as unknown whatever the first one changed.
    else for (const _ of [1, 2]) this.#maybe(() => pass(this.#unknown(node.from)));
  }

  #value(node: JavaNode, scope: Scope): JavaValue {
    const java = this.#java;
    const { name, from } = node;
    const parts = partsOf(node);
    const values = (nodes: readonly JavaNode[]) => nodes.map((part) => this.#value(part, scope));
    this.#budget.spend(1);
    switch (name) {
      case "StringLiteral":
      case "TextBlock":
      case "CharacterLiteral":
        return textValue(java.literal(node));
      case "IntegerLiteral":
      case "BooleanLiteral":
        return textValue(textAt(java.text(node), from));
      case "this":
        return scope.frame.self ?? this.#unknown(from);
      case "ParenthesizedExpression":
      case "CastExpression":
        return this.#value(parts.at(-1) as JavaNode, scope);
      case "Identifier":
      case "FieldAccess":
        return this.#variable(node, scope);
      case "BinaryExpression":
        return this.#binary(node, scope);
      case "AssignmentExpression":
      case "UpdateExpression":
        return this.#assign(node, scope);
      case "ArrayCreationExpression":
      case "ArrayInitializer": {
        const initialiser = name === "ArrayInitializer" ? node : node.getChild("ArrayInitializer");
        return { kind: "list", items: initialiser ? values(partsOf(initialiser)) : undefined, stretch: this.#stretch };
      }
      case "LambdaExpression":
        return { kind: "lambda", call: (args) => this.#lambda(node, args, scope) };
      case "ObjectCreationExpression":
        return this.#new(node, scope);
      case "MethodInvocation":
        return this.#call(node, scope);
      case "TernaryExpression":
      case "MethodReference":
        return this.#escape(
          this.#maybe(() => values(parts)),
          from,
        );
      default:
        this.#maybe(() => parts.map((part) => this.#execute(part, scope)));
        return this.#unknown(from);
    }
  }

  /** A long concatenation nests deeply to the left, so this iterates instead of recursing. */
  #binary(node: JavaNode, scope: Scope): JavaValue {
    const operands: JavaNode[] = [];
    let left = node;
    for (
      ;
      left.name === "BinaryExpression" && this.#java.text(partsOf(left)[1]) === "+";
      left = partsOf(left)[0] as JavaNode
    )
      operands.unshift(partsOf(left).at(-1) as JavaNode);
    if (left === node) {
      this.#maybe(() => partsOf(node).map((part) => this.#value(part, scope)));
      return this.#unknown(node.from);
    }
    const texts = [left, ...operands].map((operand) => textOf(this.#value(operand, scope), operand.from));
    return texts.slice(0, 2).every(({ value }) => /^\d+$/.test(value))
      ? this.#unknown(node.from)
      : textValue(joinTexts(texts));
  }

  #variable(node: JavaNode, scope: Scope): JavaValue {
    const java = this.#java;
    const local = node.name === "Identifier" ? scope.find(java.text(node)) : undefined;
    const field = local ? undefined : this.#fieldAt(node);
    const stockFilter = /^(?:[\w.]+\.)?DefaultFilter\.(\w+)$/.exec(java.text(node))?.[1];
    if (!field)
      return local?.value ?? (stockFilter ? textValue(textAt(stockFilter, node.from)) : this.#unknown(node.from));
    const { declaration, declarator, isOwn, isReassigned } = field;
    const known = this.#fields.get(declarator.from);
    if (known) return known;
    const [outer, [, , initialiser]] = [this.#stretch, partsOf(declarator)];
    this.#stretch = this.#always;
    // Store a placeholder first, in case the initialiser refers to the field itself.
    this.#fields.set(declarator.from, this.#unknown(declarator.from));
    const value =
      initialiser && isOwn && !isReassigned
        ? this.#value(initialiser, new Scope({ stretch: this.#always, returned: [], finished: false }))
        : this.#injected(
            declaration,
            java.nameOf(declarator),
            java.annotation(declaration, /^(Autowired|Resource|Inject)$/) !== undefined,
          );
    this.#stretch = outer;
    this.#fields.set(declarator.from, value);
    return value;
  }

  #fieldAt(node: JavaNode): Field | undefined {
    const [first, last = first] = node.name === "FieldAccess" ? partsOf(node) : [node];
    return this.#members.field(
      this.#java.text(last),
      node,
      first === last || first?.name === "this" ? undefined : this.#java.text(first),
    );
  }

  #assign(node: JavaNode, scope: Scope): JavaValue {
    const java = this.#java;
    const [target, operator, source] = partsOf(node).sort(
      (a, b) => Number(a.name === "UpdateOp") - Number(b.name === "UpdateOp"),
    ) as [JavaNode, JavaNode, JavaNode?];
    const value = source ? this.#value(source, scope) : this.#unknown(node.from);
    const variable = target.name === "Identifier" ? scope.find(java.text(target)) : undefined;
    const field = variable ? undefined : this.#fieldAt(target);
    if (field && !field.isReassigned && this.#stretch === this.#always) this.#fields.set(field.declarator.from, value);
    else if (!variable)
      this.#escape(
        [value, this.#value(target.name === "ArrayAccess" ? (partsOf(target)[0] as JavaNode) : operator, scope)],
        node.from,
      );
    else if (java.text(operator) === "+=" && !/^\d+$/.test(textOf(variable.value, 0).value)) {
      variable.value = textValue(
        appended(textOf(variable.value, node.from), textOf(value, node.from), variable.stretch !== this.#stretch),
      );
    } else if (java.text(operator) === "=" && variable.stretch === this.#stretch) variable.value = value;
    else variable.value = this.#escape([variable.value, value], node.from);
    return value;
  }

  #lambda(node: JavaNode, args: readonly JavaValue[], outer: Scope): JavaValue {
    const scope = outer.inner({ self: outer.frame.self, stretch: this.#stretch, returned: [], finished: false });
    const parts = partsOf(node);
    for (const [i, parameter] of within(parts[0] as JavaNode, this.#java.all("Definition")).entries()) {
      scope.declare(this.#java.text(parameter), args[i] ?? this.#unknown(parameter.from), this.#stretch);
    }
    return this.#body(parts.at(-1), scope, node.from);
  }

  #callOf(node: JavaNode, name: string, scope: Scope): Call {
    const nodes = partsOf(node.getChild("ArgumentList"));
    const args = nodes.map((arg) => this.#value(arg, scope));
    return { name, args, starts: nodes.map(({ from }) => from), start: node.from, stretch: this.#stretch };
  }

  #new(node: JavaNode, scope: Scope): JavaValue {
    const made = construct(this.#java.typeOf(node), this.#callOf(node, "new", scope));
    const members = partsOf(node.getChild("ClassBody"));
    const run = (body: JavaNode | null) =>
      this.#body(body, scope.inner({ self: made, stretch: this.#stretch, returned: [], finished: false }), node.from);
    for (const block of members.filter(({ name }) => name === "Block")) run(block);
    if (made.kind !== "object") return made;
    this.objects.push(made);
    const methods = members.filter(({ name }) => name === "MethodDeclaration");
    made.overrides = methods.length > 0;
    const supplier = methods.find((method) => this.#java.nameOf(method) === "getFilterChainMap");
    return supplier ? run(supplier.getChild("Block")) : made;
  }

  #call(node: JavaNode, scope: Scope): JavaValue {
    const java = this.#java;
    const [first] = partsOf(node) as [JavaNode];
    const receiver = first.name === "MethodName" || first.name === "this" || first.name === "super" ? undefined : first;
    const isClass =
      receiver &&
      /^([a-z]\w*\.)*[A-Z]\w*[a-z]\w*$/.test(java.text(receiver)) &&
      !scope.find(java.text(receiver)) &&
      !this.#fieldAt(receiver);
    const target = receiver && !isClass ? this.#value(receiver, scope) : undefined;
    const call = this.#callOf(node, java.text(node.getChild("MethodName")), scope);
    const { self } = scope.frame;
    if (target?.kind === "text" && call.name === "name") return target;
    const own =
      target || first.name === "super"
        ? undefined
        : this.#members.method(call.name, call.args.length, node, receiver && java.text(receiver));
    const known = target
      ? callOn(target, call)
      : (self && !receiver && callOn(self, call)) ||
        (own ? this.#invoke(own, call.args, node.from) : callStatic(java.text(receiver), call));
    if (known) return known;
    if (target?.kind === "object" && /^(keySet|values|entrySet)$/.test(call.name) && this.#mayChangeViews())
      target.entries = target.entries.map((entry) => ({ ...entry, conditional: true }));
    if (target?.kind === "object" && target.isNew && /^(load|fill|init|add|read)/.test(call.name))
      markEscaped(target, node.from);
    return this.#escape(
      [...(target?.kind === "lambda" ? [target] : []), ...(HARMLESS.test(call.name) ? [] : call.args)],
      node.from,
    );
  }
}
