using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>A state that passes to another model, or through a file that does not fit together.</summary>
public sealed class HandoverTests : IDisposable
{
    private static readonly Mesh Layer = Mesh.UnitSquare(3).WithPeriodicSides("left", "right");
    private static readonly Composition Dye = new("dye", at => at.Y);
    private static readonly TimeStepping Stepping = new() { FixedStep = 0.05, EndTime = 1 };

    private readonly TemporaryFolder folder = new();

    /// <summary>A Maxwell body bears 1 − 1/e of its lasting stress after one relaxation time, whatever happens next.</summary>
    [Fact]
    public void An_elastic_stress_is_continuous_when_the_walls_change_their_speed()
    {
        Checkpoint.Write(folder["run.h5"], Loaded());
        var restored = Checkpoint.Read(folder["run.h5"]).Restore(Sheared(_ => -3e-3));
        restored.Flow.Stress((0.4, 0.4)).XY.ShouldBeWithin(1e-3, 1e-3 * (1 - 1 / Math.E));
    }

    [Theory]
    [InlineData(1, 10)]
    [InlineData(0.1, 1)]
    public void An_elastic_stress_is_continuous_when_the_material_changes(double viscosity, double modulus)
    {
        Checkpoint.Write(folder["run.h5"], Loaded());
        var other = Sheared(_ => 1e-3) with
        {
            Material = new() { Viscosity = _ => viscosity, ShearModulus = _ => modulus },
        };
        var restored = Checkpoint.Read(folder["run.h5"]).Restore(other);
        restored.Flow.Stress((0.4, 0.4)).XY.ShouldBeWithin(1e-3, 1e-3 * (1 - 1 / Math.E));
    }

    [Fact]
    public void The_tracers_of_an_elastic_state_show_and_hand_on_the_users_compositions_alone()
    {
        var tracers = Loaded().Tracers!;
        tracers.Compositions.Should().Equal(Dye);
        (Sheared(_ => 1e-3) with { Tracers = tracers })
            .InitialState()
            .Tracers!.Values(Dye)
            .Should()
            .Equal(tracers.Values(Dye));
    }

    [Fact]
    public void Taylor_Hood_carries_a_stress_under_a_free_surface()
    {
        var model = Sheared(_ => 0) with
        {
            Method = new TaylorHood(),
            Material = new Material
            {
                Viscosity = _ => 1,
                Density = _ => 1,
                ShearModulus = _ => 1,
            },
            FreeSurface = new FreeSurface(),
            Boundaries = [Sliding("bottom", _ => (0.1, 0))],
        };
        var last = model.Evolve(model.InitialState(), Stepping).ElementAt(2);
        last.Velocity.Value((0.4, 0.8)).X.ShouldBeWithin(1e-6, 0.1);
    }

    [Fact]
    public void A_state_without_a_temperature_hands_on_none()
    {
        var rock = new Material
        {
            Viscosity = _ => 1,
            Density = _ => 1,
            Conductivity = _ => 1,
            HeatCapacity = _ => 1,
        };
        var warm = Sheared(_ => 0) with { Material = rock, InitialTemperature = _ => 500 };
        warm.Evolve(Loaded(), new() { FixedStep = 1 }).First().MeanTemperature.ShouldBeWithin(1e-9, 500);
    }

    [Fact]
    public void A_moved_surface_cannot_return_to_its_first_mesh()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(3))
        {
            Rayleigh = 1e4,
            FreeSurface = new() { Rayleigh = 1e6 },
        };
        var moved = model.Evolve(model.InitialState()).First();
        Refuses<ArgumentException>(() => (model with { FreeSurface = null }).Evolve(moved), "*state's Mesh*");
    }

    [Fact]
    public void A_model_need_not_be_defined_before_it_takes_over()
    {
        var loaded = Loaded();
        var later = Sheared(time => time >= 1 ? 1e-3 : throw new InvalidOperationException("Too early."));
        var rest = new TimeStepping { FixedStep = 0.05, EndTime = 2 };
        Checkpoint.Write(folder["run.h5"], loaded);
        var resumed = later.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(later), rest).Last();
        resumed.Flow.Stress((0.4, 0.4)).XY.ShouldBeWithin(1e-3, 1e-3 * (1 - Math.Exp(-2)));
    }

    [Theory]
    [InlineData("free surface")]
    [InlineData("adaptation")]
    public void No_array_of_a_wrong_size_is_accepted(string feature)
    {
        var model = Sheared(_ => 1e-3) with
        {
            Material = new Material
            {
                Viscosity = _ => 1,
                Density = _ => 1,
                ShearModulus = _ => 1,
            },
            Boundaries = [Sliding("bottom", at => (1e-3 * double.SinPi(2 * at.X), 0)), FreeSlip()],
            Tracers = Tracers.InCells(Layer, 9).Carrying(Dye).Following((0.5, 0.5)),
            FreeSurface = feature == "free surface" ? new FreeSurface() : null,
            Adaptation = feature == "adaptation" ? new MeshAdaptation { MaximumUnknowns = 200, Levels = 1 } : null,
        };
        var state = model.Evolve(model.InitialState(), Stepping).ElementAt(1);
        Checkpoint.Write(folder["run.h5"], state, new Dictionary<string, string> { ["a"] = "b" });

        var accepted = new List<string>();
        foreach (var (name, dataset) in ArchiveFile.Read(folder["run.h5"]).Datasets)
        {
            foreach (
                var length in new[] { dataset.Values.Length - 1, dataset.Values.Length + 1 }.Where(length => length > 0)
            )
            {
                if (
                    Record.Exception(() => Resized(name, length).Restore(model))
                    is not (InvalidDataException or ArgumentException)
                )
                    accepted.Add($"{name} with {length}");
            }
        }

        string.Join(", ", accepted).Should().BeEmpty();
    }

    public void Dispose() => folder.Dispose();

    private static ConvectionModel Sheared(Func<double, double> speed) =>
        new(Layer)
        {
            Material = new Material { Viscosity = _ => 1, ShearModulus = _ => 1 },
            Gravity = Gravity.Downward,
            Boundaries = [InTime(time => Sliding("top", _ => (speed(time), 0))), NoSlip("bottom")],
            Tracers = Tracers.InCells(Layer, 9).Carrying(Dye),
        };

    private static ConvectionState Loaded()
    {
        var model = Sheared(_ => 1e-3);
        return model.Evolve(model.InitialState(), Stepping).Last();
    }

    /// <summary>The file with one array cut short or its last entry repeated, under a valid checksum.</summary>
    private Checkpoint Resized(string name, int length)
    {
        var archive = ArchiveFile.Read(folder["run.h5"]);
        var values = archive.Datasets[name].Values;
        var resized = Array.CreateInstanceFromArrayType(values.GetType(), length);
        for (var index = 0; index < length; index++)
            resized.SetValue(values.GetValue(Math.Min(index, values.Length - 1)), index);
        archive.Datasets[name] = new Dataset(resized, Columns: 1);
        ArchiveFile.Write(folder["resized.h5"], archive);
        return Checkpoint.Read(folder["resized.h5"]);
    }
}
