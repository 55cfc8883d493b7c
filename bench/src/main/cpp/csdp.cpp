// csdp PROBLEMS: each reduced problem's power by CSDP, on one line, and the nanoseconds a solve on the
// next. With X standing for vec(alpha) vec(alpha)^T: minimise tr(M X) such that tr(Q_i X) - slack_i = 1.
#include "harness.hpp"

extern "C" {
#include <csdp/declarations.h>
}

// In place of CSDP's own, which reads a file on every solve and prints each iteration. The values are its defaults.
extern "C" void initparams(paramstruc *params, int *print_level)
{
    *params = {};
    params->axtol = params->atytol = params->objtol = 1e-8;
    params->pinftol = params->dinftol = 1e8;
    params->maxiter = 100;
    params->minstepfrac = 0.90;
    params->maxstepfrac = 0.97;
    params->minstepp = params->minstepd = 1e-8;
    params->usexzgap = params->perturbobj = 1;
    *print_level = 0;
}

struct Reduced {
    double q[2], d[2], kappa[2], echo[2], rho, relay_noise;

    double coordinate(int terminal, int entry) const
    {
        return entry == 0 ? std::sqrt((1 + rho) / 2) : (terminal == 0 ? 1 : -1) * std::sqrt((1 - rho) / 2);
    }

    double outer(int terminal, int row, int column) const
    {
        return coordinate(terminal, row) * coordinate(terminal, column);
    }

    double power(int row, int column) const
    {
        const int r = row % 2, c = column % 2;
        return row / 2 == column / 2 ? (r == c) + q[0] * outer(0, r, c) + q[1] * outer(1, r, c) : 0;
    }

    double constraint(int i, int row, int column) const
    {
        const int r = row % 2, c = column % 2;
        return d[i] * outer(i, row / 2, column / 2) *
               (outer(1 - i, r, c) / kappa[i] - (r == c) - echo[i] * outer(i, r, c));
    }
};

// CSDP counts from 1, and frees what it is given.
template <typename T> static T *allocate(int count)
{
    return static_cast<T *>(calloc(count + 1, sizeof(T)));
}

static sparseblock *sparse(int constraint, int block, int size, int entries, sparseblock *next)
{
    sparseblock *made = allocate<sparseblock>(0);
    made->constraintnum = constraint;
    made->blocknum = block;
    made->blocksize = size;
    made->numentries = entries;
    made->entries = allocate<double>(entries);
    made->iindices = allocate<int>(entries);
    made->jindices = allocate<int>(entries);
    made->next = next;
    return made;
}

// Returns the power, and adds the time of the solve alone.
static double solve(const Reduced &problem, double &seconds)
{
    blockmatrix objective{2, allocate<blockrec>(2)};
    objective.blocks[1] = {{allocate<double>(16)}, MATRIX, 4};
    objective.blocks[2] = {{allocate<double>(2)}, DIAG, 2};
    for (int j = 0; j < 16; j++)
        objective.blocks[1].data.mat[j] = -problem.power(j / 4, j % 4);
    double *levels = allocate<double>(2);
    constraintmatrix *constraints = allocate<constraintmatrix>(2);
    for (int i = 1; i <= 2; i++) {
        levels[i] = 1;
        sparseblock *slack = sparse(i, 2, 2, 1, nullptr);
        slack->entries[1] = -1;
        slack->iindices[1] = slack->jindices[1] = i;
        sparseblock *form = constraints[i].blocks = sparse(i, 1, 4, 10, slack);
        for (int row = 0, entry = 1; row < 4; row++) {
            for (int column = row; column < 4; column++, entry++) {
                form->entries[entry] = problem.constraint(i - 1, row, column);
                form->iindices[entry] = row + 1;
                form->jindices[entry] = column + 1;
            }
        }
    }
    blockmatrix x, z;
    double *y, primal, dual;
    seconds += seconds_for([&] {
        initsoln(6, 2, objective, levels, constraints, &x, &y, &z);
        easy_sdp(6, 2, objective, levels, constraints, 0, &x, &y, &z, &primal, &dual);
    });
    free_prob(6, 2, objective, levels, constraints, x, y, z);
    return -primal * problem.relay_noise;
}

int main(int, char **argv)
{
    std::ifstream file(argv[1]);
    std::vector<Reduced> problems;
    for (Reduced p; file >> p.q[0] >> p.q[1] >> p.d[0] >> p.d[1] >> p.kappa[0] >> p.kappa[1] >> p.echo[0] >>
                    p.echo[1] >> p.rho >> p.relay_noise;)
        problems.push_back(p);
    std::vector<double> powers(problems.size());
    double seconds = 0;
    solve(problems[0], seconds);
    seconds = 0;
    for (size_t k = 0; k < problems.size(); k++)
        powers[k] = solve(problems[k], seconds);
    print_line(powers);
    print_line({seconds * 1e9 / problems.size()});
}
