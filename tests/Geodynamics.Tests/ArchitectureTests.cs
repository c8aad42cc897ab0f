using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Geodynamics.Tests;

/// <summary>
/// A package has one namespace, so the compiler cannot keep its folders apart. These tests read the source.
/// </summary>
public partial class ArchitectureTests
{
    // From the bottom up. Nothing below the model depends on diagnostics or files, though they hold parts of its
    // state's class.
    private static readonly string[] Rooms =
    [
        "Domain",
        "Tracers",
        "State",
        "Materials",
        "Equations",
        "Solvers",
        "Model",
        "Diagnostics",
        "Analysis",
        "Files",
        "Benchmarks",
    ];

    [Fact]
    public void No_folder_uses_one_above_it() => UsesFromAbove(ReadRooms()).Should().BeEmpty();

    [Fact]
    public void Every_folder_has_its_place() => ReadRooms().Keys.Should().BeEquivalentTo(Rooms);

    [Fact]
    public void A_use_from_above_would_be_found()
    {
        var rooms = ReadRooms();
        rooms["State"] += "var table = new MaterialTable(); // ConvectionModel";
        UsesFromAbove(rooms).Should().Equal("State uses MaterialTable of Materials");
    }

    private static List<string> UsesFromAbove(Dictionary<string, string> rooms)
    {
        // A partial class belongs to the lowest room that has a part of it.
        var homes = new Dictionary<string, string>();
        foreach (var room in Rooms)
        {
            foreach (Match declaration in Declaration().Matches(rooms[room]))
                homes.TryAdd(declaration.Groups["name"].Value, room);
        }

        var uses =
            from room in Rooms
            from name in Name()
                .Matches(CommentOrText().Replace(rooms[room], ""))
                .Select(match => match.Value)
                .Distinct()
            where homes.ContainsKey(name) && Array.IndexOf(Rooms, homes[name]) > Array.IndexOf(Rooms, room)
            select $"{room} uses {name} of {homes[name]}";
        return [.. uses];
    }

    /// <summary>All the source of each folder of the package.</summary>
    private static Dictionary<string, string> ReadRooms([CallerFilePath] string thisFile = "")
    {
        var package = Path.Combine(Path.GetDirectoryName(thisFile)!, "..", "..", "src", "Geodynamics");
        return Directory
            .GetFiles(package, "*.cs", SearchOption.AllDirectories)
            .GroupBy(file => Path.GetRelativePath(package, file).Split(Path.DirectorySeparatorChar)[0])
            .Where(room => room.Key is not ("bin" or "obj"))
            .ToDictionary(room => room.Key, room => string.Join('\n', room.Select(File.ReadAllText)));
    }

    [GeneratedRegex(
        @"^(public|internal) [\w ]*?(class|struct|record struct|record|enum|interface|delegate \w+) (?<name>[A-Z]\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![.\w])[A-Z]\w+")]
    private static partial Regex Name();

    [GeneratedRegex(@"//.*|""(\\.|[^""\\\n])*""")]
    private static partial Regex CommentOrText();
}
