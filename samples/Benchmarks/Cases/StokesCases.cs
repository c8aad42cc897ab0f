using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>A Stokes problem, with its exact solution and its outlet if it has them.</summary>
internal sealed record StokesCase(
    StokesProblem Problem,
    Func<Vector2D, (Vector2D Velocity, double Pressure)>? Exact = null,
    string? Outlet = null
)
{
    public Func<StokesSolution, double>? EnergyError { get; init; }
}

/// <summary>The cases of the <c>stokes</c> command.</summary>
internal static class StokesCases
{
    public static IReadOnlyDictionary<string, Func<Scheme, StokesCase>> All { get; } =
        new Dictionary<string, Func<Scheme, StokesCase>>
        {
            ["poiseuille"] = Poiseuille,
            ["obstacle"] = Obstacle,
            ["cavity"] = scheme => new(new(Square(scheme)) { Boundaries = [Sliding("top", _ => (1, 0)), NoSlip()] }),
            ["donea-huerta"] = DoneaHuerta,
            ["l-shape"] = LShape.On,
            ["solcx"] = scheme => SolCx.On(Square(scheme), isFitted: scheme.Cells % 2 == 0),
            ["solkz"] = scheme => SolKz.On(Square(scheme)),
            ["solvi"] = SolVi.On,
            ["stiff-disc"] = scheme => Disc(scheme, 1e6),
            ["weak-disc"] = scheme => Disc(scheme, 1e-4),
            ["annulus-free-slip"] = scheme => SmoothAnnulus.On(scheme, isFreeSlip: true),
            ["annulus-no-slip"] = scheme => SmoothAnnulus.On(scheme, isFreeSlip: false),
        };

    private static Mesh Square(Scheme scheme) => Mesh.UnitSquare(scheme.Cells, scheme.Grading);

    private static StokesCase Poiseuille(Scheme scheme)
    {
        return new(
            new(Square(scheme)) { Boundaries = [Velocity("left", Profile), Velocity("right", Profile), NoSlip()] },
            at => (Profile(at), 4 - 8 * at.X),
            "right"
        );

        static Vector2D Profile(Vector2D at) => (4 * at.Y * (1 - at.Y), 0);
    }

    /// <summary>The shipped mesh stands for 32 cells, and each doubling refines it.</summary>
    private static StokesCase Obstacle(Scheme scheme)
    {
        using var file = typeof(StokesCases).Assembly.GetManifestResourceStream("obstacle.msh")!;
        var mesh = Gmsh.Read(file);
        for (var cells = 32L; cells < scheme.Cells; cells *= 2)
            mesh = mesh.Refine();
        return new(
            new(mesh) { Boundaries = [Traction("inlet", _ => (1, 0)), Traction("outlet", _ => (0, 0)), NoSlip()] },
            Outlet: "outlet"
        );
    }

    /// <summary>Donea and Huerta (2003): φ = g(x) g(y) with g(s) = s²(1 − s)².</summary>
    private static StokesCase DoneaHuerta(Scheme scheme)
    {
        return new(
            new(Square(scheme))
            {
                Boundaries = [NoSlip()],
                Force = at =>
                    (
                        1 - 2 * at.X - G(2, at.X) * G(1, at.Y) - G(0, at.X) * G(3, at.Y),
                        G(3, at.X) * G(0, at.Y) + G(1, at.X) * G(2, at.Y)
                    ),
            },
            at => ((G(0, at.X) * G(1, at.Y), -G(1, at.X) * G(0, at.Y)), at.X * (1 - at.X) - 1.0 / 6)
        );

        static double G(int derivative, double s) =>
            derivative switch
            {
                0 => s * s * (1 - s) * (1 - s),
                1 => 2 * s * (1 - s) * (1 - 2 * s),
                2 => 2 - 12 * s * (1 - s),
                _ => 24 * s - 12,
            };
    }

    private static StokesCase Disc(Scheme scheme, double viscosity) =>
        new(
            new(Square(scheme))
            {
                Viscosity = Viscosity
                    .Of(point => (point.Position - (0.47, 0.55)).Length < 0.17 ? viscosity : 1)
                    .AveragedOverCells(),
                Force = SolCx.Force,
                Boundaries = [FreeSlip()],
            }
        );
}
