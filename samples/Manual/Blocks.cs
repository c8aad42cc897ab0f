using FemCore;

namespace Manual;

/// <summary>The examples of docs/matrices.md.</summary>
internal static class Blocks
{
    public static void Run()
    {
        var mesh = Mesh.UnitSquare(cells: 8);
        Cavity(mesh);
        LowerHalf(mesh);
    }

    private static void Cavity(Mesh mesh)
    {
        var scalar = FunctionSpace.Continuous(mesh, degree: 2);
        var space = FunctionSpace.Product(scalar, scalar);
        var walls = new Constraints(space);
        foreach (var side in mesh.BoundaryNames)
            walls.Fix(side, at => at.Y * double.SinPi(at.X)).Fix(side, _ => 0, component: 1);
        var viscous = new Form
        {
            Cells = (point, local) =>
            {
                var gradient = new ShapeTensor(point[0].Gradient, point[1].Gradient);
                local.Add(1, gradient, gradient);
            },
        };

        var velocity = new Assembler(space, walls);
        var pressure = new Assembler(FunctionSpace.Continuous(mesh, degree: 1));
        var divergence = new CouplingForm
        {
            Cells = (u, q, local) => local.Add(-1, u[0].Gradient.X + u[1].Gradient.Y, q.Value),
        };
        var block = divergence.AssembleMatrix(trial: velocity, test: pressure);
        var saddle = SparseMatrix.FromBlocks([
            [velocity.AssembleMatrix(viscous), block.Transpose()],
            [block, null],
        ]);

        // One more unknown makes the mean pressure zero.
        var areas = pressure.AssembleLoad(new Form { Cells = (point, local) => local.AddLoad(1, point.Value) });
        double[] mean = [.. new double[velocity.UnknownCount], .. areas];
        var matrix = saddle.WithUnknown(column: mean, row: mean);

        using var factors = LinearSolver.Managed.Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        var unknowns = factors.Solve([
            .. velocity.AssembleLoad(viscous),
            .. divergence.AssembleLoad(velocity, pressure),
            0,
        ]);
        var flow = velocity.ToField(unknowns.AsSpan(..velocity.UnknownCount));
        Console.WriteLine($"Velocity at the centre: {flow.Components[0].Value((0.5, 0.5)):F4}");
    }

    private static void LowerHalf(Mesh square)
    {
        var mesh = square.WithRegion("lower", at => at.Y < 0.5);
        var whole = Field.Interpolate(FunctionSpace.Continuous(mesh, degree: 2), point => point.X * point.Y);

        var lower = new Submesh(mesh, region: "lower");
        var part = lower.Restrict(whole, FunctionSpace.Continuous(lower.Mesh, degree: 2));
        var changed = lower.Extend(2 * part, outside: whole);
        Console.WriteLine($"In the lower half: {changed.Value((0.5, 0.25)):F4}");
    }
}
