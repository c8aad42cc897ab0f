using FemCore;
using FemCore.Verification;

namespace Manual;

internal static class Forms
{
    public static void Run()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(cells: 8), degree: 2);
        var poisson = new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) =>
            {
                local.Add(1, point.Gradient, point.Gradient);
                local.AddLoad(2, point.Value);
            },
        };
        using var solver = new FormSolver(space, new Constraints(space).Fix("left", _ => 0).Fix("right", _ => 0));
        var solution = solver.Solve(poisson);
        Console.WriteLine($"Poisson's equation at the centre: {solution.Value((0.5, 0.5)):F6}");

        // −div((1 + u²) grad u) = 2, with the conductivity taken at a state.
        Form Residual(Field u) =>
            new()
            {
                Cells = (point, local) =>
                {
                    local.Add(1 + u.Value(point) * u.Value(point), point.Gradient, point.Gradient);
                    local.AddLoad(2, point.Value);
                },
            };

        Form Jacobian(Field u) =>
            new()
            {
                Cells =
                    Residual(u).Cells
                    + (
                        (point, local) =>
                            local.Add(2 * u.Value(point), point.Value, point.Gradient.Dot(u.Gradient(point)))
                    ),
            };

        Verify.Jacobian(Residual, Jacobian, solution);
        var iteration = new NonlinearIteration(
            (fields, linearisation) =>
            {
                if (linearisation != Linearisation.Previous)
                    solver.Factorise(linearisation == Linearisation.Newton ? Jacobian(fields[0]) : Residual(fields[0]));
                return [solver.Correct(Residual(fields[0]), fields[0])];
            }
        );
        var nonlinear = iteration.Run([solution])[0];
        Console.WriteLine($"The nonlinear equation at the centre: {nonlinear.Value((0.5, 0.5)):F6}");
    }
}
