import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Executors;
import org.apache.jena.query.*;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.system.Txn;
import org.apache.jena.update.*;

/** Jena's query engine, which is Fuseki's, on a loopback port. It takes updates too.
 * Arguments: the port and an N-Quads file. */
public class Endpoint {
    public static void main(String[] args) throws Exception {
        Dataset data = DatasetFactory.createTxnMem();
        RDFDataMgr.read(data, args[1]);
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[0])), 0);
        server.setExecutor(Executors.newCachedThreadPool());
        server.createContext("/", exchange -> {
            String body = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
            String type = String.valueOf(exchange.getRequestHeaders().getFirst("Content-Type"));
            boolean isDirect = type.contains("sparql-query");
            String text = isDirect ? body : "", graph = null, update = null;
            for (String field : (exchange.getRequestURI().getRawQuery() + "&" + (isDirect ? "" : body)).split("&")) {
                String value = URLDecoder.decode(field.substring(field.indexOf('=') + 1), StandardCharsets.UTF_8);
                if (field.startsWith("query=")) text = value;
                if (field.startsWith("update=")) update = value;
                if (field.startsWith("default-graph-uri=")) graph = value;
            }
            ByteArrayOutputStream answer = new ByteArrayOutputStream();
            int status = 200;
            try {
                if (update != null) change(data, update);
                else answer(data, text, graph, answer);
            } catch (RuntimeException error) {
                status = 400;
                answer.reset();
                answer.write(String.valueOf(error).getBytes(StandardCharsets.UTF_8));
            }
            exchange.getResponseHeaders().set("Content-Type", status == 200 ? "application/sparql-results+json" : "text/plain");
            exchange.sendResponseHeaders(status, answer.size() > 0 ? answer.size() : -1);
            answer.writeTo(exchange.getResponseBody());
            exchange.close();
        });
        server.start();
    }

    static void answer(Dataset data, String text, String graph, ByteArrayOutputStream answer) {
        Query query = QueryFactory.create(text);
        if (graph != null) { query.addGraphURI(graph); query.addNamedGraphURI(graph); }
        try (QueryExecution run = QueryExecutionFactory.create(query, data)) {
            if (query.isAskType()) ResultSetFormatter.outputAsJSON(answer, run.execAsk());
            else ResultSetFormatter.outputAsJSON(answer, run.execSelect());
        }
    }

    static void change(Dataset data, String text) {
        UpdateRequest request = UpdateFactory.create(text, "http://server/unset-base/");
        Txn.executeWrite(data, () -> UpdateAction.execute(request, data));
    }
}
