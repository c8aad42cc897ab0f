using CsCheck;

namespace Geodynamics.Tests;

/// <summary>A restart with a changed model, step or end time.</summary>
public sealed class RestartTests : IDisposable
{
    private static readonly ConvectionModel Box = new(Mesh.UnitSquare(4)) { Rayleigh = 1e4 };

    private static readonly Dictionary<string, ConvectionModel> Changed = new()
    {
        ["walls"] = Box with { Boundaries = [BoundaryCondition.NoSlip()] },
        ["inflow"] = Box with
        {
            Boundaries =
            [
                BoundaryCondition.Velocity("left", _ => (50, 0)),
                BoundaryCondition.Velocity("right", _ => (50, 0)),
                BoundaryCondition.FreeSlip(),
            ],
        },
        ["buoyancy"] = Box with { Rayleigh = 1.01e4 },
        ["viscosity"] = Box with { Viscosity = Rheologies.Exponential(10) },
        ["heating"] = Box with { Heating = _ => 20 },
        ["temperature"] = Box with
        {
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("bottom", _ => 2),
                ThermalCondition.Temperature("top", _ => 0),
            ],
        },
    };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> Changes => [.. Changed.Keys];

    [Theory]
    [MemberData(nameof(Changes))]
    public void A_changed_model_starts_from_the_stored_temperature(string change)
    {
        var model = Changed[change];
        var saved = Box.Evolve(Box.InitialState()).ElementAt(20);
        Checkpoint.Write(folder["a.h5"], saved);
        var restored = Checkpoint.Read(folder["a.h5"]).Restore(model);
        var fromScratch = model with { InitialTemperature = at => saved.Temperature.Value(at) };
        var expected = fromScratch.InitialState();
        (restored.Time, restored.Step).Should().Be((saved.Time, 21));
        restored.Flow.StreamFunction.ShouldBeWithin(1e-10, expected.Flow.StreamFunction);
        var stepping = new TimeStepping { FixedStep = 1e-4 };
        model
            .Evolve(restored, stepping)
            .ElementAt(2)
            .Temperature.ShouldBeWithin(1e-6, fromScratch.Evolve(expected, stepping).ElementAt(2).Temperature);
    }

    [Fact]
    public void A_new_composition_joins_those_that_the_run_has_carried()
    {
        var height = new Composition("height", at => at.Y);
        var dye = new Composition("dye", at => at.X);
        var seeds = Tracers.OnLattice(Box.Mesh, 12, 12);
        var model = Box with { Tracers = seeds.Carrying(height) };
        var before = model.Evolve(Box.SolveSteady()).ElementAt(20);
        var after = (Box with { Tracers = seeds.Carrying(dye, height) })
            .Evolve(before, new() { FixedStep = 1e-12 })
            .First();
        after.Step.Should().Be(22);
        after.Tracers!.Positions.Should().Equal(before.Tracers!.Positions, (a, b) => (a - b).Length < 1e-9);
        after.Tracers.Values(height).Should().Equal(seeds.Positions.Select(at => at.Y));
        after.Tracers.Values(dye).Should().Equal(before.Tracers.Positions.Select(at => at.X));
    }

    [Theory]
    [InlineData(2e-16)]
    [InlineData(1e-13)]
    [InlineData(1e-9)]
    [InlineData(1e-4)]
    public void An_end_time_just_beyond_a_state_disturbs_neither_it_nor_the_run(double share)
    {
        var state = Box.Evolve(Box.InitialState(), new() { EndTime = 0.009 }).Last();
        var nudged = Box.Evolve(state, new() { EndTime = 0.009 * (1 + share) }).Single();
        nudged.Nusselt.ShouldBeWithin(1e-3, state.Nusselt);
        var expected = Box.Evolve(state, new() { EndTime = 0.012 }).Last();
        var last = Box.Evolve(nudged, new() { EndTime = 0.012 }).Take(40).Last();
        last.Time.Should().Be(0.012);
        last.Temperature.ShouldBeWithin(1e-3, expected.Temperature);
    }

    [Fact]
    public void A_far_longer_step_does_not_magnify_the_errors_of_short_ones()
    {
        var crawled = Box.Evolve(Box.InitialState(), new() { FixedStep = 1e-15 }).ElementAt(7);
        var stepping = new TimeStepping { FixedStep = 1e-4 };
        Box.Evolve(crawled, stepping)
            .ElementAt(5)
            .Temperature.ShouldBeWithin(1e-6, Box.Evolve(Box.InitialState(), stepping).ElementAt(5).Temperature);
    }

    [Theory]
    [InlineData(3.5e-4, 1)]
    [InlineData(2e-5, 1)]
    [InlineData(3.5e-4, 2)]
    public void A_table_has_each_step_once_after_a_restart_with_another_step(double step, int every)
    {
        var first = Box.Evolve(Box.InitialState(), new() { FixedStep = 1e-4 }).Take(10).ToList();
        var series = new DiagnosticsSeries(folder["a.csv"]);
        first.FindAll(state => state.Step % every == 0).ForEach(series.Add);
        series = every == 1 ? new DiagnosticsSeries(folder["a.csv"]) : series;
        Box.Evolve(first[3], new() { FixedStep = step })
            .Take(4)
            .Where(state => state.Step % every == 0)
            .ToList()
            .ForEach(series.Add);
        File.ReadLines(folder["a.csv"])
            .Skip(1)
            .Select(row => row.Split(',')[1])
            .Should()
            .Equal(Enumerable.Range(1, 8 / every).Select(row => $"{row * every}"));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @sum", "' @sum")]
    [InlineData("a\n-b", "a -b")]
    public void A_name_stays_text_on_one_line_and_an_unguarded_table_goes_on(string name, string written)
    {
        var model = Box with { Tracers = Tracers.OnLattice(Box.Mesh, 12, 12).Carrying(new Composition(name, _ => 1)) };
        var start = model.InitialState();
        new DiagnosticsSeries(folder["a.csv"]).Add(start);
        File.WriteAllText(
            folder["a.csv"],
            File.ReadAllText(folder["a.csv"]).Replace("'", "", StringComparison.Ordinal)
        );
        new DiagnosticsSeries(folder["a.csv"]).Add(model.Evolve(start).First());
        File.ReadAllLines(folder["a.csv"])
            .Should()
            .HaveCount(3)
            .And.Subject.First()
            .Should()
            .EndWith($",\"{written}_volume\"");
    }

    [Fact]
    public void A_checkpoint_of_any_size_reads_back()
    {
        // An HDF5 header message holds just under 64 kB, so the sizes around that come first.
        int[] edges = [1, 4095, 4096, 8190, 8191, 8192, 16_382, 16_383, 16_384];
        var random = new Random(1);
        var dye = new Composition("dye", at => at.X);
        foreach (var count in edges.Concat(Enumerable.Range(0, 8).Select(_ => random.Next(1, 70_000))))
        {
            var model = Box with { Tracers = Tracers.AtRandom(Box.Mesh, count, seed: count).Carrying(dye) };
            var notes = new Dictionary<string, string> { ["long"] = new('é', count), ["empty"] = "" };
            Checkpoint.Write(folder["a.h5"], model.InitialState(), notes);
            var checkpoint = Checkpoint.Read(folder["a.h5"]);
            var tracers = checkpoint.Restore(model).Tracers!;
            checkpoint.Notes.Should().Equal(notes);
            tracers.Positions.SequenceEqual(model.Tracers.Positions).Should().BeTrue();
            tracers.Values(dye).SequenceEqual(model.Tracers.Values(dye)).Should().BeTrue();
        }
    }

    [Fact]
    public void An_array_that_is_stored_in_parts_is_joined_again() =>
        Gen.Select(Gen.Int[0, 60], Gen.Int[1, 16])
            .ForAll(20, sizes =>
            {
                var (rows, entriesPerPart) = sizes;
                var archive = new Archive(entriesPerPart);
                Vector2D[] points = [.. Enumerable.Range(0, rows).Select(row => new Vector2D(row, -row))];
                archive.Set("group/table", Enumerable.Range(0, 3 * rows), columns: 3);
                archive.SetPoints("points", points);
                ArchiveFile.Write(folder["a.h5"], archive);
                var read = ArchiveFile.Read(folder["a.h5"]);
                read.Get<int>("group/table").Should().Equal(Enumerable.Range(0, 3 * rows));
                read.GetPoints("points").Should().Equal(points);
            });

    [Fact]
    public void A_checkpoint_that_does_not_read_back_leaves_the_older_one()
    {
        Checkpoint.Write(folder["a.h5"], Box.InitialState());

        // No reader looks into groups that are this deep, so the file would not match its checksum.
        var tooDeep = new Archive();
        tooDeep.Set("a/b/c/d/e/f", [1]);
        FluentActions
            .Invoking(() => ArchiveFile.Write(folder["a.h5"], tooDeep))
            .Should()
            .Throw<IOException>()
            .WithMessage("*did not read back*");
        Checkpoint.Read(folder["a.h5"]).Mesh.Cells.Should().HaveCount(32);
    }

    public void Dispose() => folder.Dispose();
}
