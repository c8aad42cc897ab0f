namespace StreamFunction.Tests;

public class BoundaryTests
{
    private static readonly Mesh Square = Meshes.Distorted(4);
    private static readonly Mesh Periodic = Square.WithPeriodicSides("left", "right");

    public static TheoryData<bool> Methods => [false, true];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Poiseuille_flow_is_exact_however_it_is_driven(bool isTaylorHood)
    {
        StokesProblem[] problems =
        [
            new(Square) { Boundaries = [Velocity("left", Parabola), Velocity("right", Parabola), NoSlip()] },
            new(Square)
            {
                Boundaries = [Velocity("left", Parabola), Traction("right", at => (0, 4 - 8 * at.Y)), NoSlip()],
            },
            new(Square)
            {
                Boundaries =
                [
                    Traction("left", at => (8, 8 * at.Y - 4)),
                    Traction("right", at => (0, 4 - 8 * at.Y)),
                    NoSlip(),
                ],
            },
            new(Periodic) { Boundaries = [NoSlip()], Force = _ => (8, 0) },
        ];
        foreach (var flow in problems.Select(problem => (problem with { Method = Method(isTaylorHood) }).Solve()))
        {
            Error(flow, Parabola).Should().BeLessThan(1e-10);
            flow.StreamFunction.Maximum.ShouldBeWithin(isTaylorHood ? 1e-2 : 1e-12, 2 / 3.0);
            flow.ForceOn("bottom").X.ShouldBeWithin(1e-10, 4);
        }

        var open = (problems[2] with { Method = Method(isTaylorHood) }).Solve();
        open.Outflow("right").ShouldBeWithin(1e-12, 2 / 3.0);
        open.Traction("top")
            .Should()
            .OnlyContain(at =>
                (at.Value - new Vector2D(-4, 8 * at.Position.X - 8)).Length < 1e-9 && at.Normal.Y > 0.999
            );
    }

    [Fact]
    public void A_prescribed_flux_drives_a_periodic_channel()
    {
        var problem = new StokesProblem(Periodic) { Boundaries = [NoSlip()], Fluxes = [new("bottom", "top", 2 / 3.0)] };
        Error(problem.Solve(), Parabola).Should().BeLessThan(1e-10);
        Error((problem with { Boundaries = [FreeSlip()] }).Solve(), _ => (2 / 3.0, 0)).Should().BeLessThan(1e-10);
        Refuses<NotSupportedException>(() => (problem with { Method = new TaylorHood() }).Solve(), "*prescribed flux*");
    }

    [Theory]
    [InlineData(3, false, false)]
    [InlineData(2, false, false)]
    [InlineData(3, true, false)]
    [InlineData(2, false, true)]
    public void Couette_flow_between_cylinders_converges(int degree, bool isSector, bool isTaylorHood) =>
        new ConvergenceStudy([4, 8, 16], cells =>
        {
            var mesh = isSector
                ? Mesh.AnnularSector(1, 2, 0.8, cells, cells).WithPeriodicSides("start", "end")
                : Mesh.Annulus(1, 2, cells, 8 * cells);
            var flow = new StokesProblem(mesh)
            {
                Boundaries = [Sliding("inner", at => at.Perpendicular()), NoSlip("outer")],
                Method = isTaylorHood ? new TaylorHood { Degree = degree } : new Ripg { Degree = degree },
            }.Solve();
            return Error(flow, at => (4 / at.LengthSquared - 1) / 3 * at.Perpendicular());
        }).RequireRate(isTaylorHood ? degree + 1 : degree, 0.3);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Rigid_motions_are_removed(bool isTaylorHood)
    {
        (Mesh Mesh, Func<Vector2D, Vector2D> Motion)[] cases =
        [
            (Mesh.Annulus(1, 2, 3, 20), at => at.Perpendicular()),
            (Mesh.Annulus(1, 2, 3, 20).Map(at => at), at => at.Perpendicular()),
            (Periodic, _ => (1, 0)),
        ];
        foreach (var (mesh, motion) in cases)
        {
            var flow = new StokesProblem(mesh)
            {
                Viscosity = Viscosity.Of(at => Math.Exp(at.Y)),
                Force = at => (Math.Exp(at.Y) * double.SinPi(2 * at.X + 0.3) - at.Y, at.Y * double.CosPi(2 * at.X)),
                Boundaries = [FreeSlip()],
                Method = Method(isTaylorHood),
            }.Solve();
            flow.RootMeanSquareVelocity.Should().BeInRange(1e-3, 1);
            mesh.Integrate(isTaylorHood ? 4 : 6, at => flow.Velocity.Value(at).Dot(motion(at.Position)))
                .Should()
                .BeApproximately(0, 1e-12);
        }
    }

    [Fact]
    public void A_block_with_no_walls_stretches_about_its_centre()
    {
        var flow = new StokesProblem(Square.WithBoundary("all", _ => true))
        {
            Boundaries = [Traction("all", at => (Math.Abs(at.X - 0.5) > 0.5 - 1e-12 ? 8 * at.X - 4 : 0, 0))],
        }.Solve();
        Error(flow, at => (at.X - 0.5, 0.5 - at.Y)).Should().BeLessThan(1e-10);
        flow.Pressure.Value((0.3, 0.3)).ShouldBeWithin(1e-10, -2);
    }

    [Fact]
    public void Separate_pieces_are_solved_apart()
    {
        var count = Square.Vertices.Count;
        var mesh = new Mesh(
            [.. Square.Vertices, .. Square.Vertices.Select(at => at + (2, 0))],
            [.. Square.Cells, .. Square.Cells.Select(cell => (cell.A + count, cell.B + count, cell.C + count))]
        );
        var flow = new StokesProblem(mesh.WithBoundary("all", _ => true))
        {
            Boundaries = [Velocity("all", Parabola)],
        }.Solve();
        Error(flow, Parabola).Should().BeLessThan(1e-10);
        flow.Pressure.Value((2.25, 0.4)).ShouldBeWithin(1e-9, 2);
    }

    [Fact]
    public void Inconsistent_conditions_are_refused_by_name()
    {
        var ring = Mesh.Annulus(1, 2, 2, 12);
        Fails(Square, [NoSlip("lid")], "*'lid'*known names*");
        Fails(Square, [NoSlip("left", "right", "bottom")], "*'top' has no condition*");
        Fails(new(Square.Vertices, Square.Cells), [], "*no name and no condition*");
        Fails(Square, [NoSlip("top"), FreeSlip("top"), NoSlip()], "*'top' has two conditions*");
        Fails(Square, [Velocity("left", Parabola), NoSlip()], "*net inflow of 0.666667 through 'left'*");
        Fails(Square, [Velocity("left", _ => (double.NaN, 0)), NoSlip()], "*'left' is not finite*");
        Fails(ring, [Traction("inner", _ => default), NoSlip()], "*'inner' lies on a hole*");
        Fails(Periodic, [NoSlip("left"), FreeSlip()], "*'left'*periodic seam*");
        Fails(Periodic, [Traction("top", _ => default), Traction("bottom", _ => default)], "*cross a periodic domain*");
        Fails(Periodic.WithPeriodicSides("bottom", "top"), [], "*doubly periodic*'bottom' with 'top'*");
        Refuses<ArgumentException>(
            () => new StokesProblem(Square) { Boundaries = [NoSlip()], Fluxes = [new("bottom", "top", 1)] }.Solve(),
            "*already determined*"
        );

        static void Fails(Mesh mesh, BoundaryCondition[] conditions, string message) =>
            Refuses<ArgumentException>(() => new StokesProblem(mesh) { Boundaries = conditions }.Solve(), message);
    }

    private static StokesMethod Method(bool isTaylorHood) => isTaylorHood ? new TaylorHood() : new Ripg();

    private static Vector2D Parabola(Vector2D at) => (4 * at.Y * (1 - at.Y), 0);

    private static double Error(StokesSolution flow, Func<Vector2D, Vector2D> exact) =>
        Math.Sqrt(flow.Mesh.Integrate(8, at => (flow.Velocity.Value(at) - exact(at.Position)).LengthSquared));
}
