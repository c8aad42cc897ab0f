using System.Text;

namespace FemCore.Tests;

public class GmshTests
{
    [Fact]
    public void A_large_file_with_falling_node_tags_is_read_whole()
    {
        using var folder = new TemporaryFolder();
        var mesh = Meshes.Distorted(130);
        File.WriteAllLines(
            folder["a.msh"],
            [
                "$MeshFormat",
                "2.2 0 8",
                "$EndMeshFormat",
                "$Nodes",
                $"{mesh.Vertices.Count}",
                .. mesh.Vertices.Select((at, index) => FormattableString.Invariant($"{99999 - index} {at.X} {at.Y} 0")),
                "$EndNodes",
                "$Elements",
                $"{mesh.Cells.Count}",
                .. mesh.Cells.Select(
                    (cell, index) => $"{index + 1} 2 0 {99999 - cell.A} {99999 - cell.B} {99999 - cell.C}"
                ),
                "$EndElements",
            ]
        );
        var read = Gmsh.Read(folder["a.msh"]);
        (read.Vertices.SequenceEqual(mesh.Vertices), read.Cells.SequenceEqual(mesh.Cells)).Should().Be((true, true));
    }

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "IO", "Files");

    // The expected values come from an independent parser in exact arithmetic.
    [Theory]
    [InlineData("plate_v22", 46, 1, 1.8232233047, "bottom;right;top;left;hole")]
    [InlineData("plate_v40", 46, 1, 1.8232233047, "bottom;right;top;left;hole")]
    [InlineData("plate_binary_v22", 46, 1, 1.8232233047, "bottom;right;top;left;hole")]
    [InlineData("plate_binary_v41", 46, 1, 1.8232233047, "bottom;right;top;left;hole")]
    [InlineData("plate_parametric_v22", 46, 1, 1.8232233047, "bottom;right;top;left;hole")]
    [InlineData("plate_comments_unknown_sections_v22", 46, 1, 1.8232233047, "bottom;right;top;left;hole")]
    [InlineData("partitioned_cut_inherits_surface_tag_v41", 22, 1, 2, "wall")]
    [InlineData("clockwise_order2_v41", 14, 2, 3.13914757031, "rim")]
    [InlineData("disk_order3_incomplete_v41", 14, 3, 3.14194612636, "rim")]
    [InlineData("disk_order4_v41", 14, 4, 3.14159639195, "rim")]
    [InlineData("entity_in_two_groups_v22", 28, 1, 2, "outer;left")]
    [InlineData("negative_curve_in_group_v41", 22, 1, 2, "walls;ends")]
    [InlineData("unnamed_groups_v41", 22, 1, 2, "7;left;1000")]
    [InlineData("names_spaces_accents_v41", 22, 1, 2, "no slip wall;entrée côté Süd;Γ_N 出口;T<5 & p>0, $x")]
    [InlineData("mixed_triangles_quads_v41", 26, 1, 2, "outer")]
    [InlineData("xz_plane_v41", 22, 1, 2, "bottom;right;top;left")]
    [InlineData("utm_coordinates_v41", 22, 1, 200, "bottom;right;top;left")]
    public void Ordinary_files_are_read_without_warnings(string file, int cells, int order, double area, string names)
    {
        var mesh = Gmsh.Read(PathOf(file), Assert.Fail);
        (mesh.Cells.Count, mesh.GeometryOrder).Should().Be((cells, order));
        mesh.Area.ShouldBeWithin(1e-9, area);
        mesh.BoundaryNames.Should().BeEquivalentTo(names.Split(';'));
    }

    [Fact]
    public void A_curved_quadrilateral_keeps_its_area()
    {
        // A parabola adds two thirds of its height.
        const string File =
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 .5 0 "
            + "0\n6 1 .5 0\n7 .5 1.3 0\n8 0 .5 0\n$EndNodes\n"
            + "$Elements\n1\n1 16 1 5 1 2 3 4 5 6 7 8\n$EndElements";
        var mesh = Read([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(File)]);
        mesh.Area.ShouldBeWithin(1e-14, 1.2);
        mesh.RegionCells("5").Should().Equal(0, 1);
    }

    [Theory]
    [InlineData("duplicate_nodes_on_seam_v41", "*touch without sharing nodes*")]
    [InlineData("overlapping_surfaces_v41", "*overlap*")]
    [InlineData("tagged_line_not_embedded_v41", "*'heater'*no triangle*")]
    public void Doubtful_files_are_read_with_a_warning(string file, string warning)
    {
        var warnings = new List<string>();
        Gmsh.Read(PathOf(file), warnings.Add);
        warnings.Should().ContainMatch(warning);
    }

    [Theory]
    [InlineData("refuse_curves_but_no_physical_surface_v41", "*no triangles*Physical Surface*")]
    [InlineData("refuse_tetrahedra_v41", "*line *3D*")]
    [InlineData("refuse_nonplanar_surface_v41", "*not lie in a coordinate plane*")]
    [InlineData("refuse_truncated_in_nodes_v22", "*line *truncated*$Nodes*")]
    [InlineData("refuse_undefined_node_v22", "*line *node 9999*")]
    [InlineData("refuse_zero_area_cell_v22", "*line *element 999 has zero area*")]
    public void Bad_files_are_refused_with_the_cause_and_the_place(string file, string message) =>
        Refuses<MeshFormatException>(() => Gmsh.Read(PathOf(file)), message);

    [Fact]
    public void A_billion_claimed_nodes_are_not_allocated()
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var error = Record.Exception(() =>
            Read([.. "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1000000000 1 1000000000\n"u8])
        );
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(1_000_000);
        error
            .Should()
            .BeOfType<MeshFormatException>()
            .Which.Message.Should()
            .Contain("line 5")
            .And.Contain("1,000,000,000 nodes");
    }

    [Fact]
    public void A_mutated_file_gives_a_mesh_or_a_format_error()
    {
        var random = new Random(7);
        var refused = 0;
        string[] tokens = ["-1", "0", " 2147483648 ", "1e308", "nan", "\n", "$", "\"", " 9 ", "999999999"];
        foreach (var original in Directory.GetFiles(Folder).Order(StringComparer.Ordinal).Select(File.ReadAllBytes))
        {
            for (var trial = 0; trial < 300; trial++)
            {
                var at = random.Next(original.Length);
                var length = random.Next(4);
                byte[] patch = (trial % 3) switch
                {
                    0 => [(byte)random.Next(256)],
                    1 => [(byte)random.Next('0', ':')],
                    _ => Encoding.ASCII.GetBytes(tokens[random.Next(tokens.Length)]),
                };
                var error = Record.Exception(() =>
                    Read([
                        .. original[..at],
                        .. patch,
                        .. trial % 20 == 0 ? [] : original.Skip(at + (trial % 2 == 0 ? patch.Length : length)),
                    ])
                );
                refused += error is null ? 0 : 1;
                error?.Should().BeOfType<MeshFormatException>(error.ToString());
            }
        }

        refused.Should().BePositive();
    }

    private static string PathOf(string file) => Path.Combine(Folder, file + ".msh");

    private static Mesh Read(byte[] bytes) => Gmsh.Read(new MemoryStream(bytes), _ => { });
}
