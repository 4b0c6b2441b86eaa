import com.google.gson.*;
import jakarta.servlet.*;
import jakarta.servlet.http.*;
import java.io.*;
import java.lang.reflect.Proxy;
import java.net.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.*;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;
import org.apache.shiro.authc.UsernamePasswordToken;
import org.apache.shiro.config.Ini;
import org.apache.shiro.subject.*;
import org.apache.shiro.web.env.IniWebEnvironment;
import org.apache.shiro.web.filter.mgt.*;
import org.apache.shiro.web.servlet.AbstractShiroFilter;
import org.apache.shiro.web.subject.WebSubject;
import org.apache.tomcat.util.descriptor.web.*;

/**
 * Asks the Shiro on the class path, inside Tomcat on loopback, the questions of each scenario on
 * standard input, and prints one line of answers a scenario. For Shiro 1 and 2, oracle.js changes the imports to javax.servlet.
 */
public class Oracle {
    static volatile Filter current;
    static volatile JsonObject asking;
    static volatile String matched;
    static ServletContext servletContext;
    static int port;

    public static void main(String[] args) throws Exception {
        java.util.logging.LogManager.getLogManager().reset();
        startTomcat();
        Gson gson = new GsonBuilder().disableHtmlEscaping().serializeNulls().create();
        PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = in.readLine()) != null; ) {
            out.println(gson.toJson(run(JsonParser.parseString(line).getAsJsonObject())));
        }
        System.exit(0);
    }

    static JsonObject run(JsonObject scenario) throws Exception {
        JsonObject result = new JsonObject();
        byte[] bytes = scenario.has("file")
            ? Files.readAllBytes(new File(scenario.get("file").getAsString()).toPath())
            : scenario.get("ini").getAsString().getBytes(StandardCharsets.UTF_8);
        IniWebEnvironment env = new IniWebEnvironment();
        try {
            Ini ini = new Ini();
            ini.load(new ByteArrayInputStream(bytes));
            env.setIni(ini);
            env.setServletContext(servletContext);
            env.init();
        } catch (Throwable failure) {
            while (failure.getCause() != null) failure = failure.getCause();
            result.addProperty("error", failure.getClass().getSimpleName() + ": " + failure.getMessage());
            return result;
        }
        current = filterFor(env);
        JsonArray answers = new JsonArray();
        for (JsonElement question : scenario.getAsJsonArray("questions")) {
            answers.add(answer(env, question.getAsJsonObject()));
        }
        result.add("answers", answers);
        env.destroy();
        return result;
    }

    static JsonObject answer(IniWebEnvironment env, JsonObject q) throws IOException {
        if (q.has("url")) return request(q);
        JsonObject a = new JsonObject();
        var manager = env.getSecurityManager();
        String user = q.get("user").getAsString();
        try {
            boolean allowed = q.has("password")
                ? manager.authenticate(new UsernamePasswordToken(user, q.get("password").getAsString())) != null
                : q.has("role") ? manager.hasRole(principals(user), q.get("role").getAsString())
                : manager.isPermitted(principals(user), q.get("permission").getAsString());
            a.addProperty("verdict", allowed ? "allow" : "deny");
        } catch (RuntimeException failure) {
            a.addProperty("verdict", q.has("password") ? "deny" : "error");
            a.addProperty("exception", failure.getClass().getSimpleName());
            Throwable cause = failure.getCause();
            while (cause != null && !thrownByJndi(cause)) cause = cause.getCause();
            if (cause != null) {
                // Every failed login throws. It is a denial only if the directory refused the name or the password.
                boolean refused = cause instanceof javax.naming.AuthenticationException || cause instanceof javax.naming.InvalidNameException;
                if (!refused) a.addProperty("verdict", "error");
                a.addProperty("exception", cause.getClass().getSimpleName());
            }
        }
        return a;
    }

    static boolean thrownByJndi(Throwable cause) {
        return cause instanceof javax.naming.NamingException
            || Arrays.stream(cause.getStackTrace()).anyMatch(frame -> frame.getClassName().startsWith("com.sun.jndi."));
    }

    static PrincipalCollection principals(String user) {
        return new SimplePrincipalCollection(user, "oracle");
    }

    static JsonObject request(JsonObject q) throws IOException {
        asking = q;
        matched = null;
        JsonObject a = new JsonObject();
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            String method = q.has("method") ? q.get("method").getAsString() : "GET";
            Map<String, String> headers = new LinkedHashMap<>(Map.of("Host", "localhost", "Content-Length", "0", "Connection", "close"));
            if (q.has("headers")) q.getAsJsonObject("headers").asMap().forEach((name, value) -> headers.put(name, value.getAsString()));
            StringBuilder head = new StringBuilder(method + " " + q.get("url").getAsString() + " HTTP/1.1\r\n");
            headers.forEach((name, value) -> head.append(name + ": " + value + "\r\n"));
            socket.getOutputStream().write((head + "\r\n").getBytes(StandardCharsets.UTF_8));
            String[] lines = new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8).split("\r\n");
            int status = Integer.parseInt(lines[0].split(" ")[1]);
            a.addProperty("verdict", status == 200 ? "allow" : "deny");
            a.addProperty("status", status);
            for (String line : lines) {
                if (line.startsWith("Location: ")) a.addProperty("location", line.substring(10).replaceAll("(?i);jsessionid=[\\w-]+", ""));
            }
            if (matched != null) a.addProperty("pattern", matched);
        }
        return a;
    }

    static Filter filterFor(IniWebEnvironment env) {
        AbstractShiroFilter filter = new AbstractShiroFilter() {
            @Override
            protected WebSubject createSubject(ServletRequest request, ServletResponse response) {
                WebSubject.Builder builder = new WebSubject.Builder(getSecurityManager(), request, response);
                if (asking.has("user")) builder.principals(principals(asking.get("user").getAsString())).authenticated(!asking.has("remembered"));
                return builder.buildWebSubject();
            }
        };
        filter.setServletContext(servletContext);
        filter.setSecurityManager(env.getWebSecurityManager());
        if (env.getFilterChainResolver() instanceof PathMatchingFilterChainResolver resolver) {
            FilterChainManager real = resolver.getFilterChainManager();
            resolver.setFilterChainManager((FilterChainManager) Proxy.newProxyInstance(Oracle.class.getClassLoader(),
                new Class<?>[] {FilterChainManager.class}, (self, method, arguments) -> {
                    if (method.getName().equals("proxy")) matched = (String) arguments[1];
                    return method.invoke(real, arguments);
                }));
            filter.setFilterChainResolver(resolver);
        }
        return filter;
    }

    static void startTomcat() throws Exception {
        Tomcat tomcat = new Tomcat();
        tomcat.setBaseDir(Files.createTempDirectory("oracle").toString());
        tomcat.setPort(0);
        tomcat.getConnector().setProperty("address", "127.0.0.1");
        Context context = tomcat.addContext("", null);
        Tomcat.addServlet(context, "app", new HttpServlet() {
            @Override
            protected void service(HttpServletRequest request, HttpServletResponse response) {
                response.setStatus(200);
            }
        });
        context.addServletMappingDecoded("/", "app");
        FilterDef definition = new FilterDef();
        definition.setFilterName("shiro");
        definition.setFilter((request, response, chain) -> current.doFilter(request, response, chain));
        context.addFilterDef(definition);
        FilterMap mapping = new FilterMap();
        mapping.setFilterName("shiro");
        mapping.addURLPattern("/*");
        context.addFilterMap(mapping);
        tomcat.start();
        servletContext = context.getServletContext();
        port = tomcat.getConnector().getLocalPort();
    }
}
