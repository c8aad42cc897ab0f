using System.Globalization;
using static FemCore.Dual;

namespace FemCore.Tests;

public class BasicsTests
{
    [Fact]
    public void Dual_derivatives_agree_with_finite_differences() =>
        Gen.Double[0.2, 3]
            .ForAll(50, x =>
            {
                Formula(new(x, 1))
                    .Derivative.Should()
                    .BeApproximately((Formula(x + 1e-6).Value - Formula(x - 1e-6).Value) / 2e-6, 1e-6);

                static Dual Formula(Dual t) =>
                    Exp(-t) * Log(t + 1) / Sqrt(t) + Pow(t, Tanh(t)) - Abs(-t) + Min(t, 9) * Max(t * t, -1);
            });

    [Fact]
    public void Limits_do_not_hide_a_NaN()
    {
        new[] { Min(double.NaN, 1), Min(1, double.NaN), Max(double.NaN, 1), Max(1, double.NaN) }
            .Should()
            .OnlyContain(x => double.IsNaN(x.Value));
        (new Dual(1, 5) < 2 && new Dual(3, 0) > 2).Should().BeTrue();
    }

    [Fact]
    public void Messages_ignore_the_culture()
    {
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        $"{new Tensor2D(0.5, 1, 2, 3)} {new Dual(1.5, 0.5)}".Should().Be("((0.5, 1), (2, 3)) 1.5 (derivative 0.5)");
        new ConvergenceException("Stuck.", [0.25]).Message.Should().Be("Stuck. The last changes of 1 were 2.5e-1.");
    }

    [Fact]
    public void A_parallel_loop_reports_its_earliest_error_unwrapped()
    {
        using var threads = Parallelism.Limit(4);
        var loop = () =>
            Parallelism.For(1000, 10, (start, _) => ArgumentOutOfRangeException.ThrowIfGreaterThan(start, 495));
        loop.Should().Throw<ArgumentOutOfRangeException>().Which.ActualValue.Should().Be(500);
    }

    [Fact]
    public void A_thread_limit_ends_with_its_scope()
    {
        using (Parallelism.Limit(77))
            Parallelism.Threads.Should().Be(77);
        Parallelism.Threads.Should().Be(Environment.ProcessorCount);
    }

    [Fact]
    public void Two_jobs_share_the_threads_until_one_ends()
    {
        using var threads = Parallelism.Limit(5);
        using var together = new Barrier(2);
        var caller = Environment.CurrentManagedThreadId;
        Parallelism.Invoke(
            () => Meet().Should().Be(2),
            () =>
            {
                (Meet(), Environment.CurrentManagedThreadId).Should().Be((3, caller));
                SpinWait.SpinUntil(() => Parallelism.Threads == 5, TimeSpan.FromMinutes(1)).Should().BeTrue();
            }
        );
        Parallelism.Threads.Should().Be(5);

        int Meet()
        {
            var share = Parallelism.Threads;
            together.SignalAndWait();
            return share;
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_error_of_the_first_of_two_jobs_prevails(int count)
    {
        using var threads = Parallelism.Limit(count);
        FluentActions
            .Invoking(() => Parallelism.Invoke(() => throw new FormatException(), () => throw new IOException()))
            .Should()
            .Throw<FormatException>();
        FluentActions
            .Invoking(() => Parallelism.Invoke(() => { }, () => throw new IOException()))
            .Should()
            .Throw<IOException>();
        Parallelism.Threads.Should().Be(count);
    }

    [Fact]
    public void Problems_that_cannot_fit_are_refused_with_their_size()
    {
        Refuses<InsufficientMemoryException>(() => Mesh.UnitSquare(100_000), "*60,000,000,000 entries*32-bit*");
        Refuses<InsufficientMemoryException>(
            () =>
                new Assembler(FunctionSpace.Discontinuous(Mesh.UnitSquare(280), 8)).AssembleMatrix(
                    new() { InteriorFacets = (_, _) => { } }
                ),
            "*32-bit*"
        );
        FluentActions
            .Invoking(() => Capacity.RequireMemory(1e15, "It"))
            .Should()
            .Throw<InsufficientMemoryException>()
            .WithMessage("It needs 1000000.0 GB*");
    }
}
