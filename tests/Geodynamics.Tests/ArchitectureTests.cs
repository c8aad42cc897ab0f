using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Geodynamics.Tests;

/// <summary>
/// A package has one namespace, so the compiler cannot keep its folders apart. These tests compile its source, and
/// look up where each symbol that a file uses is declared.
/// </summary>
public class ArchitectureTests
{
    private const string Usings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;"
        + "global using System.Threading; global using System.Threading.Tasks; global using FemCore;"
        + "global using System.Runtime.CompilerServices; global using static System.FormattableString;";

    // From the bottom up, as docs/architecture.md lists them. A dot stands for the files beside the project.
    private static readonly Dictionary<string, string> Layers = new()
    {
        ["FemCore"] = "Basics LinearAlgebra Elements Meshes Spaces Forms IO Adaptation Verification",
        ["StreamFunction"] = "Kinematics Materials Penalties Boundaries Methods Derivatives Solving",
        ["Geodynamics"] =
            "Storage Domain Compositions State Materials Equations Solvers Tracers Elasticity Melting Surface Model "
            + "Diagnostics Analysis Files Benchmarks",
        ["Petsc"] = "Native .",
        ["Plotting"] = ".",
    };

    public static TheoryData<string> Packages => [.. Layers.Keys];

    [Theory]
    [MemberData(nameof(Packages))]
    public void No_folder_uses_one_above_it_or_the_console(string package)
    {
        var files = Read(package);
        files.Select(FolderOf).Distinct().Should().BeEquivalentTo(Layers[package].Split(' '));
        string.Join('\n', Violations(package, files)).Should().BeEmpty();
    }

    [Fact]
    public void A_use_from_above_is_found_even_if_its_type_is_never_named()
    {
        SyntaxTree[] files =
        [
            Parse("Native/Low.cs", "partial class Both { int Low() { System.Console.Beep(); return High; } } // Other"),
            Parse("High.cs", "partial class Both { int High => 1; } class Other;"),
        ];
        Violations("Petsc", files)
            .Should()
            .BeEquivalentTo("Native/Low.cs uses Both.High of .", "Native/Low.cs uses the console");
    }

    private static IEnumerable<string> Violations(string package, SyntaxTree[] files)
    {
        var order = Layers[package].Split(' ');
        var usings = Parse("Usings.cs", Usings + (package == "Geodynamics" ? "global using StreamFunction;" : ""));
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != package)
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(package, [usings, .. files], references);
        return files.AsParallel().SelectMany(Of).Distinct().Order();

        IEnumerable<string> Of(SyntaxTree file)
        {
            var model = compilation.GetSemanticModel(file);
            var uses = file.GetRoot()
                .DescendantNodes()
                .Where(node => node is SimpleNameSyntax or BaseObjectCreationExpressionSyntax);
            foreach (var symbol in uses.Select(node => model.GetSymbolInfo(node).Symbol).OfType<ISymbol>())
            {
                if (symbol.ContainingType?.ToString() == "System.Console")
                    yield return $"{file.FilePath} uses the console";

                // A partial class belongs to the lowest folder that has a part of it, and each member to its own.
                var homes = symbol.OriginalDefinition.DeclaringSyntaxReferences.Select(part =>
                    FolderOf(part.SyntaxTree)
                );
                var home = symbol is INamespaceSymbol ? null : homes.MinBy(folder => Array.IndexOf(order, folder));
                if (Array.IndexOf(order, home) > Array.IndexOf(order, FolderOf(file)))
                    yield return $"{file.FilePath} uses {symbol.OriginalDefinition} of {home}";
            }
        }
    }

    private static string FolderOf(SyntaxTree file) => file.FilePath.Split('/') is [var folder, _, ..] ? folder : ".";

    private static SyntaxTree Parse(string path, string text) =>
        CSharpSyntaxTree.ParseText(text, new CSharpParseOptions(LanguageVersion.Latest), path);

    private static SyntaxTree[] Read(string package, [CallerFilePath] string thisFile = "")
    {
        var root = Path.Combine(Path.GetDirectoryName(thisFile)!, "..", "..", "src", package);
        return
        [
            .. Directory
                .GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(file => Parse(Path.GetRelativePath(root, file).Replace('\\', '/'), File.ReadAllText(file)))
                .Where(file => FolderOf(file) is not ("bin" or "obj")),
        ];
    }
}
