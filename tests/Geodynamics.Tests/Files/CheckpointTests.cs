using PureHDF;

namespace Geodynamics.Tests;

public sealed class CheckpointTests : IDisposable
{
    private static readonly Composition Dense = new("dense é", at => at.Length < 1.3 ? 1 : 0) { Rayleigh = 2000 };
    private static readonly string FirstVersion = Path.Combine(AppContext.BaseDirectory, "Files", "version1.h5");

    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(7, false)]
    [InlineData(7, true)]
    public void A_resumed_run_equals_an_unbroken_one_bit_for_bit(int steps, bool isTaylorHood)
    {
        var model = isTaylorHood
            ? Model(Mesh.Annulus(1, 2, 2, 12)) with
            {
                Method = new TaylorHood(),
            }
            : Model(Sector());
        var start = model.InitialState();
        ConvectionState[] unbroken = [start, .. model.Evolve(start).Take(16)];
        Checkpoint.Write(folder["a.h5"], unbroken[steps]);
        var checkpoint = Checkpoint.Read(folder["a.h5"]);
        var rebuilt = Model(checkpoint.Mesh) with { Method = model.Method };
        var resumed = rebuilt.Evolve(checkpoint.Restore(rebuilt)).ElementAt(15 - steps);
        (resumed.Time, resumed.Step).Should().Be((unbroken[^1].Time, 16));
        resumed.Temperature.Coefficients.ToArray().Should().Equal(unbroken[^1].Temperature.Coefficients.ToArray());
        resumed.Flow.Unknowns.Coefficients.ToArray().Should().Equal(unbroken[^1].Flow.Unknowns.Coefficients.ToArray());
        resumed.Tracers!.Positions.Should().Equal(unbroken[^1].Tracers!.Positions);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_file_of_each_version_opens_whole(int version)
    {
        // It holds three steps of 1e-6 from the start of this model, so its fields are still nearly the initial ones.
        var checkpoint = Checkpoint.Read(Path.Combine(AppContext.BaseDirectory, "Files", $"version{version}.h5"));
        var model = Model(checkpoint.Mesh);
        var state = checkpoint.Restore(model);
        checkpoint.Notes.Should().Equal(new Dictionary<string, string> { ["made by"] = $"format version {version}" });
        checkpoint.Mesh.Area.ShouldBeWithin(1e-7, 1.5);
        (state.Step, state.Tracers!.Count, checkpoint.Mesh.PeriodicSides[0], checkpoint.Mesh.RegionNames[0])
            .Should()
            .Be((3, 200, ("start", "end"), "deep"));
        state.Time.ShouldBeWithin(1e-12, 3e-6);
        state.Temperature.Value((1.4, 0.3)).ShouldBeWithin(1e-2, model.InitialTemperature!((1.4, 0.3)));
        state.Tracers.Values(Dense).Should().Equal(state.Tracers.Positions.Select(at => at.Length < 1.3 ? 1.0 : 0));
        model.Evolve(state).First().RootMeanSquareVelocity.ShouldBeWithin(1e-2, state.RootMeanSquareVelocity);
    }

    [Fact]
    public void Damage_is_refused_or_harmless()
    {
        var original = File.ReadAllBytes(FirstVersion);
        var random = new Random(3);
        var refused = 0;
        for (var trial = 0; trial < 200; trial++)
        {
            var bytes = original.ToArray();
            var at = random.Next(original.Length);
            bytes[at] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(folder["bad.h5"], trial % 10 == 0 ? bytes[..at] : bytes);
            var error = Record.Exception(() => Checkpoint.Read(folder["bad.h5"]));
            refused += error is null ? 0 : 1;
            error?.Should().BeOfType<InvalidDataException>();
        }

        refused.Should().BeGreaterThan(100);
    }

    [Fact]
    public void Foreign_and_newer_files_and_unfit_models_are_refused()
    {
        File.WriteAllText(folder["text"], "time,Nu");
        new H5File { ["data"] = 1.0 }.Write(folder["foreign.h5"]);
        new H5File { Attributes = { ["format"] = "StreamFunctionFem checkpoint", ["format_version"] = 99 } }.Write(
            folder["newer.h5"]
        );
        Refuses<InvalidDataException>(() => Checkpoint.Read(folder["text"]), "*not an HDF5 file*");
        Refuses<InvalidDataException>(() => Checkpoint.Read(folder["foreign.h5"]), "*not a checkpoint*");
        Refuses<InvalidDataException>(() => Checkpoint.Read(folder["newer.h5"]), "*version 99*newer release*");
        var checkpoint = Checkpoint.Read(FirstVersion);
        Refuses<ArgumentException>(() => checkpoint.Restore(Model(Mesh.Annulus(1, 2, 2, 12))), "*another mesh*");
        Refuses<ArgumentException>(
            () => checkpoint.Restore(Model(Sector()) with { Method = new Ripg { Degree = 2 } }),
            "*degree 3*degree 2*"
        );
        Refuses<ArgumentException>(
            () => checkpoint.Restore(Model(Sector()) with { Tracers = null }),
            "*carry [dense é]*"
        );
    }

    [Fact]
    public void A_resumed_series_replaces_later_rows()
    {
        var model = Model(Sector());
        var states = model.Evolve(model.InitialState(), new() { FixedStep = 1.0 / 8192 }).Take(3).ToList();
        states.ForEach(new DiagnosticsSeries(folder["out/a.csv"]).Add);
        new DiagnosticsSeries(folder["out/a.csv"]).Add(states[1]);
        File.ReadLines(folder["out/a.csv"])
            .Select(line => string.Join(' ', line.Split(',')[..2]))
            .Should()
            .Equal("time step", "0.0001220703125 1", "0.000244140625 2");
        states[0].WriteVtk(folder["a.vtu"]);
        states[0].Tracers!.WriteVtk(folder["b.vtu"]);
        (File.ReadAllText(folder["a.vtu"]) + File.ReadAllText(folder["b.vtu"]))
            .Should()
            .Contain("dense é", Exactly.Twice());
        new DiagnosticsSeries(folder["a.vtu"])
            .Invoking(series => series.Add(states[0]))
            .Should()
            .Throw<InvalidDataException>();
    }

    public void Dispose() => folder.Dispose();

    private static Mesh Sector() =>
        Mesh.AnnularSector(1, 2, 1, 2, 3).WithRegion("deep", at => at.Length < 1.5).WithPeriodicSides("start", "end");

    private static ConvectionModel Model(Mesh mesh) =>
        new(mesh)
        {
            Rayleigh = 1e4,
            Viscosity = Rheologies.Exponential(10).WithYielding(200).MixedWith(Dense, Rheologies.Constant(2)),
            InitialTemperature = at =>
                2 - at.Length + 0.1 * double.SinPi(at.Length) * double.SinPi(2 * Math.Atan2(at.Y, at.X)),
            Tracers = Tracers.AtRandom(mesh, 200, seed: 1).Carrying(Dense),
        };
}
