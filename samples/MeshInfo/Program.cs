// Describes a Gmsh mesh: MeshInfo FILE [--json]
using System.Text;
using System.Text.Json.Nodes;
using FemCore;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (args.Where(argument => argument != "--json").ToArray() is not [var path] || path.StartsWith('-'))
{
    Console.Error.WriteLine("Usage: MeshInfo FILE [--json]");
    return 1;
}

try
{
    var mesh = Gmsh.Read(path, warning => Console.Error.WriteLine($"Warning: {warning}"));
    var facts = new JsonObject
    {
        ["triangles"] = mesh.Cells.Count,
        ["vertices"] = mesh.Vertices.Count,
        ["geometry_order"] = mesh.GeometryOrder,
        ["area"] = mesh.Area,
        ["holes"] = mesh.Holes,
        ["boundary_names"] = new JsonArray([.. mesh.BoundaryNames.Select(name => (JsonNode)name)]),
        ["region_names"] = new JsonArray([.. mesh.RegionNames.Select(name => (JsonNode)name)]),
    };
    Console.WriteLine(
        args.Contains("--json")
            ? facts.ToJsonString()
            : string.Join(
                '\n',
                facts.Select(fact =>
                    $"{fact.Key, -16}{(fact.Value is JsonArray names ? string.Join(", ", names) : fact.Value)}"
                )
            )
    );
    return 0;
}
catch (Exception exception)
    when (exception is MeshFormatException or IOException or UnauthorizedAccessException or ArgumentException)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}
