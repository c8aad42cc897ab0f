namespace FemCore.Verification;

/// <summary>
/// Checks for a form of your own, meant for small meshes. Each throws a <see cref="VerificationException"/> if it
/// fails.
/// </summary>
public static class Verify
{
    /// <summary>Checks that a(u, v) = a(v, u), whatever <see cref="Form.Kind"/> says.</summary>
    /// <param name="form">The form.</param>
    /// <param name="space">The space.</param>
    /// <param name="tolerance">
    /// The largest difference between mirrored entries, relative to the largest entries of their rows for the
    /// same component.
    /// </param>
    public static void Symmetric(Form form, FunctionSpace space, double tolerance = 1e-11)
    {
        var matrix = new Assembler(space).AssembleMatrix(form with { Kind = MatrixKind.General });
        var sizes = new double[matrix.Size, space.Components.Count];
        foreach (var (row, column, value) in matrix.Entries())
            sizes[row, ComponentOf(column)] = Math.Max(sizes[row, ComponentOf(column)], Math.Abs(value));
        var worst = matrix.Entries().DefaultIfEmpty().MaxBy(Asymmetry);
        if (Asymmetry(worst) > tolerance)
        {
            throw new VerificationException(
                Invariant($"The form is not symmetric. Between dof {worst.Row} at {space.Positions[worst.Row]} and ")
                    + Invariant($"dof {worst.Column} at {space.Positions[worst.Column]} ")
                    + Invariant($"it is {worst.Value:G6} one way ")
                    + Invariant($"and {matrix[worst.Column, worst.Row]:G6} the other, ")
                    + Invariant($"a relative difference of {Asymmetry(worst):0.0e+0}.")
            );
        }

        double Asymmetry((int Row, int Column, double Value) entry) =>
            Math.Abs(entry.Value - matrix[entry.Column, entry.Row])
            / Math.Max(Math.Max(Size(entry.Row, entry.Column), Size(entry.Column, entry.Row)), double.Epsilon);

        double Size(int row, int column) => sizes[row, ComponentOf(column)];

        int ComponentOf(int dof) => Array.FindLastIndex(space.Offsets, offset => offset <= dof);
    }

    /// <summary>
    /// Checks that a(v, v) &gt; 0, by more than round-off, for every v that the constraints allow, and symmetry if the
    /// form declares it.
    /// </summary>
    public static void PositiveDefinite(Form form, FunctionSpace space, Constraints? constraints = null)
    {
        if (form.Kind == MatrixKind.SymmetricPositiveDefinite)
            Symmetric(form, space);
        var assembler = new Assembler(space, constraints);
        var halves = assembler
            .AssembleMatrix(form)
            .Entries()
            .SelectMany(entry =>
                new[] { (entry.Row, entry.Column, entry.Value / 2), (entry.Column, entry.Row, entry.Value / 2) }
            );
        if (
            LowestMode.Find(
                SparseMatrix.FromEntries(assembler.UnknownCount, halves, MatrixKind.SymmetricPositiveDefinite)
            )
            is var (eigenvalue, unknown)
        )
        {
            throw new VerificationException(
                "The form is not positive definite. With its diagonal scaled to 1, "
                    + Invariant($"its lowest eigenvalue is {eigenvalue:0.0e+0}, for a mode that is largest at ")
                    + $"{space.Positions[assembler.Unknowns.Dofs[unknown]]}. "
                    + (eigenvalue < -1e-10 ? "A penalty may be too small." : "A boundary condition may be missing.")
            );
        }
    }

    /// <summary>The same check for a form that needs no constraints.</summary>
    public static void ExactOnPolynomials(FunctionSpace space, Func<Monomial, Form> problem, double tolerance = 1e-9) =>
        ExactOnPolynomials(space, monomial => (problem(monomial), null), tolerance);

    /// <summary>
    /// Checks that every monomial up to the degree of each component, on straight cells, solves the problem that is
    /// made for it.
    /// </summary>
    /// <param name="space">The space.</param>
    /// <param name="problem">The form, and any constraints, whose exact solution is the given monomial.</param>
    /// <param name="tolerance">The largest error at a node, relative to the monomial's size.</param>
    public static void ExactOnPolynomials(
        FunctionSpace space,
        Func<Monomial, (Form Form, Constraints? Constraints)> problem,
        double tolerance = 1e-9
    )
    {
        var monomials =
            from component in Enumerable.Range(0, space.Components.Count)
            from degree in Enumerable.Range(0, space.Components[component].Degree + 1)
            from powerOfY in Enumerable.Range(0, degree + 1)
            select new Monomial(degree - powerOfY, powerOfY, component);
        foreach (var monomial in monomials)
        {
            var (form, constraints) = problem(monomial);
            new ExactnessCheck(space, monomial, form, constraints).Run(tolerance);
        }
    }

    /// <summary>Checks a Jacobian against central differences of the residual, along a few seeded directions.</summary>
    /// <param name="residual">The form of a nonlinear problem with its coefficients taken at a state.</param>
    /// <param name="jacobian">The form whose matrix should be the derivative of a(u, v) − l(v) at a state.</param>
    /// <param name="state">The state at which to compare.</param>
    /// <param name="tolerance">The largest difference at a dof, relative to the largest derivative of its equation by the same component.</param>
    public static void Jacobian(
        Func<Field, Form> residual,
        Func<Field, Form> jacobian,
        Field state,
        double tolerance = 1e-6
    ) => new JacobianCheck(residual, state).Run(jacobian(state), tolerance);

    /// <summary>
    /// The Taylor test of a derivative: f(h) − f(0) − h · slope must fall as h², while the step h is halved four times.
    /// </summary>
    /// <param name="function">f, such as a misfit at a control that is moved by h times a fixed direction.</param>
    /// <param name="slope">The derivative at 0 that is to be checked.</param>
    /// <param name="step">The first h. The last remainder must stay well above the error of f.</param>
    /// <param name="leastRate">The rate that every halving must reach. A wrong slope gives 1.</param>
    /// <returns>The lowest of the four rates, or 2 if f is linear to round-off.</returns>
    public static double TaylorTest(Func<double, double> function, double slope, double step, double leastRate = 1.9) =>
        TaylorCheck.Run(function, slope, step, leastRate);
}
