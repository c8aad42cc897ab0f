using System.Runtime.InteropServices;
using System.Xml.Linq;

namespace FemCore.Tests;

public sealed class VtkTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    [Fact]
    public void Names_stay_text_and_values_belong_to_their_points()
    {
        const string Name = "T<5 & \"côté\" 'x'";
        var field = Field.Interpolate(FunctionSpace.Continuous(Meshes.Distorted(2), 4), at => at.X * at.Y);
        Vtk.Write(
            folder["a.vtu"],
            field.Space.Mesh,
            OutputField.Of(Name, field),
            OutputField.Of("u", VectorField.Curl(field)),
            OutputField.Of("cell", at => at.Cell)
        );
        var points = Array("a.vtu", "Points").Chunk(3).ToArray();
        Array("a.vtu", Name).Should().Equal(points, (value, at) => Math.Abs(value - at[0] * at[1]) < 1e-11);
        Array("a.vtu", "u")
            .Chunk(3)
            .Should()
            .Equal(points, (u, at) => Math.Abs(u[0] - at[0]) + Math.Abs(u[1] + at[1]) + Math.Abs(u[2]) < 1e-11);
        Array("a.vtu", "cell").Should().Equal(Enumerable.Range(0, 8 * 15).Select(point => (double)(point / 15)));
    }

    [Fact]
    public void A_tensor_is_written_by_rows_of_three()
    {
        Vtk.Write(folder["a.vtu"], Mesh.UnitSquare(1), OutputField.Of("stress", _ => new Tensor2D(1, 2, 3, 4)));
        Array("a.vtu", "stress")[^9..].Should().Equal(1, 2, 0, 3, 4, 0, 0, 0, 0);
    }

    [Fact]
    public void A_resumed_series_replaces_later_frames_and_has_relative_paths()
    {
        foreach (var times in new double[][] { [0, 0.5, 1, 1.5], [0.75] })
        {
            var series = new VtkSeries(folder["run/a.pvd"]);
            foreach (var time in times)
                series.Add(time, path => Vtk.WritePoints(path, [(0, 0)], ("time", [time])));
        }

        XDocument
            .Load(folder["run/a.pvd"])
            .Descendants("DataSet")
            .Select(frame => $"{frame.Attribute("timestep")!.Value} {frame.Attribute("file")!.Value}")
            .Should()
            .Equal("0 a_00000.vtu", "0.5 a_00001.vtu", "0.75 a_00002.vtu");
        Array("run/a_00002.vtu", "time").Should().Equal(0.75);
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file()
    {
        File.WriteAllText(folder["kept"], "old");
        var write = () => AtomicFile.Write(folder["kept"], stream =>
            {
                stream.WriteByte(1);
                throw new IOException("The disk is full.");
            });
        write.Should().Throw<IOException>();
        Directory.GetFiles(folder.Root).Select(File.ReadAllText).Should().Equal("old");
        Refuses<InvalidDataException>(() => new VtkSeries(folder["kept"]), "*not a VTK series*");
    }

    public void Dispose() => folder.Dispose();

    private double[] Array(string file, string name) =>
        MemoryMarshal
            .Cast<byte, double>(
                Convert
                    .FromBase64String(
                        XDocument
                            .Load(folder[file])
                            .Descendants("DataArray")
                            .Single(array => array.Attribute("Name")!.Value == name)
                            .Value
                    )
                    .AsSpan(8)
            )
            .ToArray();
}
